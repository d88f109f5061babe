// The flight as the swarm sees it: only the ground that it has stood on, until the fog is lifted.
import { chart } from "../kit/chart.js";
import { choice, legend, note } from "../kit/controls.js";
import { fmt, h } from "../kit/dom.js";
import { LINES, MARKS } from "../kit/marks.js";
import { extent } from "../kit/scale.js";
import {
  keyed,
  paintFootprints,
  paintGround,
  paintMark,
  paintParticles,
} from "./swarm-pictures.js";

export function inFog(data, { axis, show }) {
  const fog = choice({ label: "Fog", options: ["In the fog", "Lift the fog"], onChange: show });
  const readings = chart({
    label: "The altitude of every walker at each iteration, and the lowest so far",
    x: axis,
    y: { label: "Altitude", domain: extent(data.costRange) },
    height: (width) => (width < 400 ? 160 : 230),
  });
  const said = note();
  const key = legend([
    keyed("walker", "x"),
    keyed("lowest point found", "g"),
    keyed("lowest point of all", "optimum"),
  ]);

  function paint(pen, steps, t) {
    if (fog.value()) paintGround(pen, data);
    else paintFootprints(pen, data, steps, t);
    paintParticles(pen, steps, t);
    if (fog.value()) paintMark(pen, data.lowest, "optimum");
    paintMark(pen, steps[t].g, "g");
  }

  function update(steps, t) {
    const [past, floor] = [steps.slice(0, t + 1), data.costRange[0]];
    readings.draw((pen) => {
      const all = past.flatMap(({ cost }, k) => cost.map((one) => [k, one]));
      const best = past.map(({ gCost }, k) => [k, gCost]);
      if (fog.value()) pen.level(floor, LINES.optimum);
      pen.dots(all, { ...MARKS.x, r: 1.2, opacity: 0.45 });
      pen.line(best, { color: "orange", width: 2.5, key: "best" });
      paintMark(pen, best.at(-1), "g");
    });
    const more = fog.value()
      ? `The lowest point of all is at about ${fmt(floor, 1)}.`
      : t < steps.length - 1
        ? "The grey patches show the only ground measured. Stronger grey is lower."
        : "Is there a lower point? The walkers cannot tell. Lift the fog.";
    said.set(
      `The lowest of ${steps[0].x.length * (t + 1)} readings is `,
      h("b", { "data-value": "best" }, fmt(steps[t].gCost, 2)),
      `. ${more}`,
    );
  }
  return { tools: [fog.el], parts: [readings.el, key, said.el], paint, update };
}
