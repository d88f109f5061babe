// Three views of one state: its phasors, its powers and its waves.
import { chart } from "../kit/chart.js";
import { fmt, onWidth, range } from "../kit/dom.js";
import { LINES } from "../kit/marks.js";
import { paced } from "../kit/motion.js";

const [DRAG_PU, VIEW_PU] = [1.2, 1.35]; // of the rated current: how far to drag, and how far to show
const WHOLE_ARROWS_PX = 440; // a narrower chart shows only their tips

const circle = ([x, y], radius) =>
  range(73).map((k) => [
    x + radius * Math.cos((k * Math.PI) / 36),
    y + radius * Math.sin((k * Math.PI) / 36),
  ]);
const within = (value, reach, centre = 0) =>
  Math.min(centre + reach, Math.max(centre - reach, value));

export function phasorChart({ rPu, xPu, usPu }, onDrag) {
  const zPu = Math.hypot(rPu, xPu); // the gap between the tips that drives the rated current
  const [grid, view] = [[usPu, 0], VIEW_PU * zPu];
  const plot = chart({
    label: "The grid's and the converter's voltages as arrows, and the current that they drive",
    x: { label: "In phase with grid (pu)", domain: [0, usPu + view] },
    y: { label: "↑ leading, ↓ lagging (pu)", domain: [-view, view] },
    equal: true,
    maxHeight: 270,
  });
  const step = zPu < 0.1 ? 0.002 : 0.005;
  const reach = step * Math.round((DRAG_PU * zPu) / step);
  const tip = plot.handle({
    label: "Tip of the converter's voltage, in pu",
    ...{ value: grid, min: [usPu - reach, -reach], max: [usPu + reach, reach], step, onDrag },
  });
  let [state, left] = [null, 0];

  function show(next = state) {
    state = next;
    const { uc, current, currentPu } = state;
    const side = uc[1] > 0 ? -1 : 1;
    const flow = [usPu + zPu * current[0], zPu * current[1]];
    const named = (left + usPu - zPu) / 2;
    const paint = (pen) => {
      const name = (key, point, style) => pen.text(point, key, { bold: true, key, ...style });
      pen.area([[0, 0], grid, uc], { opacity: 0.08, key: "lag" });
      pen.line(circle(grid, zPu), LINES.limit);
      pen.text([usPu, side * zPu], "rating", { color: "red", dy: -9 * side });
      pen.arrow([0, 0], grid, { width: 2.5 });
      pen.arrow([0, 0], uc, { color: "blue", width: 2.5, key: "own" });
      pen.arrow(uc, grid, { color: "orange", width: 2.5, key: "gap" });
      pen.arrow(grid, flow, { color: "green", width: 2.5, key: "current" });
      name("Us, grid", [named, 0], { dy: -13 * side });
      const under = [named, within((uc[1] * named) / uc[0], 0.7 * view)];
      name("Uc, converter", under, { color: "blue", dy: 19 * side });
      if (currentPu < 0.25) return;
      const [along, across] = current.map((part) => part / currentPu);
      const dy = along < -0.8 ? -12 * side : -12 * across;
      name("Ic", flow, { color: "green", dx: 12 * along, dy });
    };
    plot.draw(paint, { x: { domain: [left, usPu + view] } });
    tip.set([within(uc[0], view, usPu), within(uc[1], view)]);
  }

  onWidth(plot.el, (pixels) => {
    left = Math.min(usPu - 1.6 * view, pixels < WHOLE_ARROWS_PX ? usPu - 2.3 * view : 0);
    paced({ ms: 0 }, show);
  });
  return { el: plot.el, show };
}

export function powerChart({ ratingKva, usPu }, onDrag) {
  const ratedKva = ratingKva * usPu;
  const [view, step] = [VIEW_PU * ratedKva, ratingKva / 20];
  const reach = step * Math.round((DRAG_PU * ratedKva) / step);
  const ticks = [-1, 0, 1].map((k) => [k * ratedKva, fmt(k * ratedKva)]);
  const plot = chart({
    label: "The DC power and the reactive power",
    x: { label: "To the feeder, Pdc (kW)", domain: [-view, view], ticks },
    y: { label: "Reactive, Qs (kvar)", domain: [-view, view], ticks },
    equal: true,
    maxHeight: 250,
  });
  const point = plot.handle({
    label: "DC power in kW, and reactive power in kvar",
    ...{ value: [0, 0], min: [-reach, -reach], max: [reach, reach], step, onDrag },
  });

  function show({ pdcKw, qsKvar }, ratedLossKw) {
    const at = [within(pdcKw, view), within(qsKvar, view)];
    plot.draw((pen) => {
      pen.upright(0, { color: "grid", width: 1 });
      pen.line(circle([-ratedLossKw, 0], ratedKva), LINES.limit);
      pen.text([0, ratedKva], "rating", { color: "red", dy: -9 });
      pen.text([-view, -0.92 * view], "← DC to AC", { color: "grey", anchor: "start" });
      pen.text([view, -0.92 * view], "AC to DC →", { color: "grey", anchor: "end" });
      pen.line([[at[0], 0], at, [0, at[1]]], { color: "blue", width: 1, key: "guides" });
    });
    point.set(at);
  }
  return { el: plot.el, show };
}

export function waveChart() {
  const plot = chart({
    label: "The two voltages and the current, over one cycle",
    x: { domain: [-90, 270], ticks: [-90, 0, 90, 180, 270].map((deg) => [deg, `${fmt(deg)}°`]) },
    y: { domain: [-1.3, 1.3], ticks: [-1, 0, 1].map((pu) => [pu, fmt(pu)]) },
    height: 118,
  });
  const wave = ([x, y]) =>
    range(61).map((k) => {
      const rad = (Math.PI * (k - 15)) / 30;
      return [6 * k - 90, x * Math.cos(rad) - y * Math.sin(rad)];
    });
  const show = ({ uc, current }, usPu) =>
    plot.draw((pen) => {
      pen.line(wave([usPu, 0]), { width: 1.5 });
      pen.line(wave(uc), { color: "blue", width: 1.5, dash: "5 3", key: "own" });
      pen.line(wave(current), { color: "green", key: "current" });
      ["Us", "Uc", "Ic"].forEach((name, k) => {
        const style = { color: ["ink", "blue", "green"][k], bold: true, dx: 24 * k - 56 };
        pen.text([270, 1.15], name, style);
      });
    });
  return { el: plot.el, show };
}
