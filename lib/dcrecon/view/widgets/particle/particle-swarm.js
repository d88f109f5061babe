// The whole swarm: every particle's code, and every loss so far.
import { chart } from "../kit/chart.js";
import { color, h, onWidth, put, s } from "../kit/dom.js";
import { label } from "../kit/glyphs.js";
import { LINES, MARKS } from "../kit/marks.js";
import { glide, paced } from "../kit/motion.js";
import { groupName, lossText } from "./particle-run.js";

/** A column per particle and a row per group. Digits that match the global best take its colour. */
export function swarmMatrix(run, onParticle) {
  const svg = s("svg", { role: "img" });
  const el = h("div", { class: "dc-chart" }, svg);
  let [width, t, chosen] = [340, 0, 0];

  function redraw() {
    const best = run.globalBest(t);
    const [left, top, bottom] = [28, 3, Math.min(0.6 * width, 30 * run.groups.length)];
    const dx = Math.min((width - left - 7) / (run.particles.length + 1), 30);
    const dy = (bottom - top) / run.groups.length;
    const gap = Math.min(1, dx / 16, dy / 16);
    const cell = (x, digit, d) => {
      const [y, same] = [top + d * dy, digit === best.code[d]];
      const box = { x: x + gap, y: y + gap, width: dx - 2 * gap, height: dy - 2 * gap, rx: 2 };
      const [tint, opacity] = !digit ? ["grey", 0.08] : same ? ["orange", 0.55] : ["blue", 0.25];
      const fits = digit && dy >= 12 && dx >= 8 * String(digit).length;
      return [
        s("rect", { ...box, fill: color(tint), opacity }),
        label(fits ? digit : "", x + dx / 2, y + dy / 2, { halo: false }),
      ];
    };
    const column = (x, code) => code.map((digit, d) => cell(x, digit, d));
    const foot = (x, text, style) => label(text, x + dx / 2, bottom + 12, style);
    const every = 5 * Math.ceil(6 / dx);
    const particle = (i) => {
      const [x, place] = [left + i * dx, run.place(t, i)];
      const numbered = (i + 1) % every === 0 && Math.abs(i - chosen) * dx > 18;
      return s(
        "g",
        { "data-key": i, "data-code": place.code.join(" "), onclick: () => onParticle(i) },
        s("title", {}, `Particle ${i + 1}: ${lossText(place)}`),
        column(x, place.code),
        foot(x, i === chosen || numbered ? i + 1 : "", { color: "grey", bold: i === chosen }),
      );
    };
    const frame = { x: left + chosen * dx, y: top - 2, width: dx, height: bottom - top + 4, rx: 3 };
    const xBest = left + run.particles.length * dx + 7;
    const heading = (_, d) =>
      d % Math.ceil(13 / dy) === 0 &&
      label(groupName(d), 0, top + (d + 0.5) * dy, { color: "grey", anchor: "start" });
    svg.setAttribute("viewBox", `0 0 ${width} ${bottom + 22}`);
    svg.setAttribute("aria-label", `The code of every particle after iteration ${t}`);
    glide(svg, () =>
      put(
        svg,
        run.groups.map(heading),
        run.particles.map(particle),
        s("rect", { ...frame, "data-key": "frame", class: "dc-frame" }),
        column(xBest, best.code),
        foot(xBest, "g", { color: "orange", bold: true, italic: true }),
      ),
    );
  }

  onWidth(el, (pixels) => {
    width = pixels;
    paced({ ms: 0 }, redraw);
  });
  return {
    el,
    update(time, particle) {
      [t, chosen] = [time, particle];
      redraw();
    },
  };
}

/** The particles' losses as they are now, specks where they have been, and the global best. */
export function convergence(run) {
  const last = run.times.at(-1);
  const bests = run.times.map((t) => run.level(run.globalBest(t)));
  const losses = run.times.map((t) => run.particles.map((i) => [t, run.level(run.place(t, i))]));
  const stairs = bests.flatMap((best, t) => [
    [t, bests[Math.max(t - 1, 0)]],
    [t, best],
  ]);
  const plot = chart({
    label: "The loss of every particle, and of the global best, by iteration",
    height: 160,
    x: { label: "Iteration", domain: [0, last], integer: true },
    y: { label: "Loss (kW), limited at the top", domain: run.lossDomain },
  });

  function update(t) {
    plot.draw((pen) => {
      const speck = ([x, y]) => `M${pen.x(x).toFixed(1)},${pen.y(y).toFixed(1)}h0`;
      pen.add(s("path", { d: losses.slice(0, t).flat().map(speck).join(""), class: "dc-specks" }));
      if (run.optimumKw != null) {
        pen.level(run.optimumKw, LINES.optimum);
        pen.text([last, run.optimumKw], "optimum", { anchor: "end", dx: -6, dy: 9 });
      }
      pen.line(stairs.slice(0, 2 * t + 2), { color: MARKS.g.color, width: 2.6, key: "stairs" });
      pen.dots(losses[t], { ...MARKS.x, r: 1.8, key: "swarm" });
      pen.dots([[t, bests[t]]], { ...MARKS.g, r: 4, key: "best" });
    });
  }
  return { el: plot.el, update };
}

/** How far the swarm agrees with its global best after iteration t. */
export function swarmNote(run, t) {
  const best = run.globalBest(t);
  const count = (alike) =>
    run.particles.filter((i) => run.place(t, i).code.every((x, d) => alike(x, best.code[d])))
      .length;
  const news = !t
    ? "The particles start at random, and the best of them is the global best."
    : best.t === t
      ? `Particle ${best.i + 1} has found a new global best.`
      : `The global best has not changed since ${best.t ? `iteration ${best.t}` : "the start"}.`;
  const [groups, places] = [count((x, g) => !x === !g), count((x, g) => x === g)];
  return `${news} Particles with the same groups as the best: ${groups} of ${run.particles.length}. With the same positions too: ${places}.`;
}
