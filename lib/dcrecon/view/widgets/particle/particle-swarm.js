// The two panels that stay in view: every particle's code, and the convergence curve.
import { chart, label, marker } from "../kit/chart.js";
import { legend } from "../kit/controls.js";
import { color, h, onWidth, put, s } from "../kit/dom.js";
import { groupName, lossText } from "./particle-run.js";

const HEIGHT = 168;

export function swarmLegend() {
  return legend([
    { label: "open group", icon: marker({ shape: "square", r: 5, color: "sky", opacity: 0.4 }) },
    {
      label: "same digit as the global best",
      icon: marker({ shape: "square", r: 5, color: "green-text" }),
    },
    { label: "this particle", icon: marker({ color: "blue", hollow: true, width: 2 }) },
    { label: "the others", icon: marker({ color: "grey", r: 0.8 }) },
    { label: "global best", icon: marker({ shape: "diamond", color: "green", r: 3 }) },
  ]);
}

/** A column per particle and a row per group. Digits that match the global best are solid. */
export function swarmGrid(run, onParticle) {
  const svg = s("svg", { role: "img" });
  const el = h("div", { class: "dc-chart" }, svg);
  let [width, t, chosen] = [340, 0, 0];

  function redraw() {
    const best = run.globalBest(t);
    const [left, top, bottom] = [24, 3, HEIGHT - 18];
    const dx = Math.min((width - left - 7) / (run.particles.length + 1), 30);
    const dy = (bottom - top) / run.groups.length;
    const gap = Math.min(1, dx / 8, dy / 8);
    const cell = (x, digit, d) => {
      const [y, same] = [top + d * dy, digit === best.code[d]];
      const box = { x: x + gap, y: y + gap, width: dx - 2 * gap, height: dy - 2 * gap, rx: 2 };
      if (!digit) return s("rect", { ...box, fill: color("surface") });
      return [
        s("rect", { ...box, fill: color(same ? "green-text" : "sky"), opacity: same ? 1 : 0.4 }),
        Math.min(dx, dy) >= 10 &&
          label(digit, x + dx / 2, y + dy / 2, { color: same ? "paper" : "ink", size: 9.5 }),
      ];
    };
    const column = (x, code) => code.map((digit, d) => cell(x, digit, d));
    const foot = (x, text, style) => label(text, x + dx / 2, bottom + 11, { size: 11, ...style });
    const every = 5 * Math.ceil(6 / dx);
    const particle = (i) => {
      const [x, place] = [left + i * dx, run.place(t, i)];
      const numbered = (i + 1) % every === 0 && Math.abs(i - chosen) * dx > 14;
      return s(
        "g",
        { class: "dc-column", "data-code": place.code.join(" "), onclick: () => onParticle(i) },
        s("title", {}, `Particle ${i + 1}: ${lossText(place)}`),
        column(x, place.code),
        i === chosen
          ? foot(x, i + 1, { color: "blue", bold: true })
          : numbered && foot(x, i + 1, { color: "grey" }),
      );
    };
    const frame = { x: left + chosen * dx, y: top - 2, width: dx, height: bottom - top + 4, rx: 3 };
    const xBest = left + run.particles.length * dx + 7;
    const small = { color: "grey", size: 10, anchor: "start" };
    svg.setAttribute("viewBox", `0 0 ${width} ${HEIGHT}`);
    svg.setAttribute("aria-label", `The code of every particle after iteration ${t}`);
    put(
      svg,
      run.groups.map(
        (_, d) =>
          d % Math.ceil(10 / dy) === 0 && label(groupName(d), 0, top + (d + 0.5) * dy, small),
      ),
      run.particles.map(particle),
      s("rect", { ...frame, fill: "none", stroke: color("blue"), "stroke-width": 2 }),
      s("g", { class: "dc-best" }, column(xBest, best.code)),
      foot(xBest, "g", { color: "green", bold: true, italic: true }),
    );
  }

  onWidth(el, (pixels) => {
    width = pixels;
    redraw();
  });
  return {
    el,
    update(time, particle) {
      [t, chosen] = [time, particle];
      redraw();
    },
  };
}

/** Every loss of the run as a dot, with the global best and one particle's trail over them. */
export function convergence(run) {
  const last = run.times.at(-1);
  const bests = run.times.map(run.globalBest);
  const low = run.optimumKw ?? bests[last].lossKw;
  const first = bests.find((best) => best.withinLimits)?.lossKw ?? low;
  const high = Math.max(1.7 * low, 1.1 * first, 0.01);
  const pad = (high - low) / 9;
  // Places that are too high for the axis, or outside the limits, share the top row.
  const level = (place) => (place.withinLimits && place.lossKw < high ? place.lossKw : high + pad);
  const losses = run.times.map((t) => run.particles.map((i) => [t, level(run.place(t, i))]));
  const stairs = bests.flatMap((best, t) => [
    [t, level(bests[Math.max(t - 1, 0)])],
    [t, level(best)],
  ]);
  const plot = chart({
    label: "Convergence curve: the loss of every particle, and of the global best, by iteration",
    height: HEIGHT + 6,
    x: { label: "Iteration", domain: [0, last], integer: true },
    y: { domain: [low - 1.2 * pad, high + pad] },
  });

  function update(t, i) {
    plot.draw((pen) => {
      const specks = (points, opacity) =>
        s("path", {
          d: points.map(([x, y]) => `M${pen.x(x).toFixed(1)},${pen.y(y).toFixed(1)}h0`).join(""),
          stroke: color("grey"),
          "stroke-width": 2.4,
          "stroke-linecap": "round",
          opacity,
        });
      const trail = losses.slice(0, t + 1).map((row) => row[i]);
      pen.add(specks(losses.slice(0, t + 1).flat(), 0.75));
      pen.add(specks(losses.slice(t + 1).flat(), 0.2));
      if (run.optimumKw != null) {
        pen.level(low, { color: "green", dash: "2 3", width: 1 });
        pen.text([last, low], "optimum", { color: "green", anchor: "end", dy: 9, size: 10 });
      }
      pen.line(stairs, { color: "green", width: 2, opacity: 0.3 });
      pen.line(trail, { color: "blue", width: 1.1, opacity: 0.8 });
      pen.line(stairs.slice(0, 2 * t + 2), { color: "green", width: 2.6 });
      pen.dots([stairs[2 * t + 1]], { shape: "diamond", color: "green", r: 3 });
      pen.add(marker({ color: "blue", hollow: true, width: 2 }, pen.x(t), pen.y(trail[t][1])));
      const style = { color: "grey", anchor: "end", size: 10, dy: 9 };
      pen.text([last, high + pad], "↑ higher, or outside limits", style);
    });
  }
  return { el: plot.el, update };
}
