// The two small charts under the feeder: the race against the swarm, and the voltage at each bus.
import { chart } from "../kit/chart.js";
import { LINES, MARKS } from "../kit/marks.js";
import { extent } from "../kit/scale.js";

const HEIGHT_PX = 118;

/** draw(mine, rounds) takes the reader's loss after each move, and the rounds the swarm has played. */
export function raceChart(goalKw) {
  const plot = chart({
    label: "Line loss in kW after each move, yours and the swarm's",
    height: HEIGHT_PX,
    x: { integer: true },
    y: {},
  });

  function draw(mine, rounds) {
    const yours = mine.flatMap((kw, move) => (kw === null ? [] : [[move, kw]]));
    const its = rounds.flatMap(({ lossKw }, i) => (lossKw === null ? [] : [[i + 1, lossKw]]));
    const tried = rounds.map(({ triesKw }, i) => triesKw.map((kw) => [i + 1, kw]));
    const last = Math.max(12, mine.length - 1, rounds.length);
    const ends = [yours, its].flatMap((points) => points.at(-1)?.[1] ?? []);
    const domain = extent([0.95 * goalKw, 1.35 * goalKw, ...ends], 0.08);
    const ahead = (yours.at(-1)?.[1] ?? Infinity) <= (its.at(-1)?.[1] ?? Infinity);
    const gap = (pen) =>
      ends.length < 2 ? 0 : Math.max(0, 14 - Math.abs(pen.y(ends[0]) - pen.y(ends[1]))) / 2;
    const paint = (pen) => {
      const cloud = { color: "orange", r: 1.6, width: 0 };
      pen.dots(tried.slice(0, -1).flat(), { ...cloud, opacity: 0.45 });
      pen.dots(tried.at(-1) ?? [], { ...cloud, r: 2.4, key: "try" });
      for (const [name, points, mark, below] of [
        ["swarm", its, MARKS.g, !ahead],
        ["you", yours, MARKS.x, ahead],
      ]) {
        if (!points.length) continue;
        pen.line(points, { color: mark.color, key: `${name} line` });
        pen.dots(points.slice(-1), { ...mark, r: 4, key: name });
        const dy = (below ? 1 : -1) * gap(pen);
        pen.text(points.at(-1), name, {
          color: mark.color,
          bold: true,
          anchor: "start",
          dx: 9,
          dy,
          key: `${name} name`,
        });
      }
      if (!ends.length)
        pen.text([0.65 * last, (domain[0] + domain[1]) / 2], "Your move starts the race", {
          color: "grey",
        });
    };
    plot.draw(paint, { x: { domain: [0, 1.3 * last] }, y: { domain } });
  }
  return { el: plot.el, draw };
}

export function voltageChart({ net, limitsPu }) {
  const every = Math.ceil(net.buses.length / 6);
  const ticks = net.buses.flatMap((bus, i) => (i % every ? [] : [[i, bus.label]]));
  const plot = chart({
    label: "Voltage in pu at each bus",
    height: HEIGHT_PX,
    x: { domain: [-0.5, net.buses.length - 0.5], ticks },
    y: {},
  });

  function draw({ flow, fed, open, badBuses }) {
    const points = net.buses.map((_, i) => [i, flow && fed[i] ? flow.voltagePu[i] : null]);
    const paint = (pen) => {
      limitsPu.forEach((pu) => pen.level(pu, LINES.limit));
      pen.text([0, limitsPu[0]], "limit", { color: "red", anchor: "start", dy: -8 });
      net.branches.forEach(({ ends: [a, b] }, k) => {
        if (open.has(k) || Math.abs(a - b) > 1) return;
        pen.line([points[a], points[b]], { color: "blue", width: 1.2, key: `branch ${k}` });
      });
      pen.dots(points, { color: "blue", r: 1.6, key: "bus" });
      pen.dots(
        points.map((point, i) => (badBuses.includes(i) ? point : [])),
        { ...MARKS.outside, r: 3, key: "outside" },
      );
    };
    plot.draw(paint, { y: { domain: extent([limitsPu[0], 1, ...points.map(([, pu]) => pu)]) } });
  }
  return { el: plot.el, draw };
}
