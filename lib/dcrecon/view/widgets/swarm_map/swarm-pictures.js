// What is drawn on the map: the ground, the little of it that a swarm has measured, and the swarm.
import { color, s } from "../kit/dom.js";
import { marker } from "../kit/glyphs.js";
import { MARKS } from "../kit/marks.js";

/** A legend's item for one of the shared marks. */
export const keyed = (label, name) => ({ label, icon: marker(MARKS[name]) });

/** The shade of ground a share `height` of the way from the lowest to the highest. */
const shade = (height) =>
  `color-mix(in srgb, ${color("grey")} ${(5 + 80 * Math.max(0, 1 - height) ** 1.5).toFixed(1)}%, ${color("paper")})`;

function paintFrame(pen, [[x0, x1], [y0, y1]]) {
  const d = `M${pen.x(x0)},${pen.y(y0)}H${pen.x(x1)}V${pen.y(y1)}H${pen.x(x0)}z`;
  pen.add(s("path", { d, fill: "none", stroke: color("border") }));
}

export function paintGround(pen, { bands, box }) {
  const outline = (ring) =>
    `M${ring.map(([x, y]) => `${pen.x(x).toFixed(1)},${pen.y(y).toFixed(1)}`).join("L")}z`;
  bands.forEach((rings, k) =>
    pen.add(
      s("path", {
        d: rings.map(outline).join(""),
        style: `fill: ${shade(k / bands.length)}`,
        "fill-rule": "evenodd",
        stroke: color("grey"),
        "stroke-opacity": 0.2,
      }),
    ),
  );
  paintFrame(pen, box);
}

/** A patch of ground wherever a particle has stood. The next ones wait unseen, to fade in. */
export function paintFootprints(pen, { box, costRange: [low, high] }, steps, t) {
  const r = (pen.x(box[0][1]) - pen.x(box[0][0])) / 32;
  steps.slice(0, t + 2).forEach(({ x, cost }, k) => {
    const patches = x.map(([a, b], i) =>
      s("circle", {
        cx: pen.x(a),
        cy: pen.y(b),
        r,
        style: `fill: ${shade((cost[i] - low) / (high - low))}`,
      }),
    );
    pen.add(s("g", { opacity: Number(k <= t) }, patches), k >= t && { key: `footprints ${k}` });
  });
  paintFrame(pen, box);
}

/** The particles at iteration t, each trailing its last move. */
export function paintParticles(pen, steps, t) {
  const { x } = steps[t];
  const at = (k, i) => steps[Math.max(0, Math.min(k, t))].x[i];
  // The move before fades as this one grows, from a line of no length.
  for (const k of [t - 1, t, t + 1]) {
    const look = { color: "blue", width: 1.2, opacity: k < t ? 0 : 0.35 };
    x.forEach((_, i) => pen.line([at(k - 1, i), at(k, i)], { ...look, key: `tail ${i} ${k}` }));
  }
  pen.dots(x, {
    ...MARKS.x,
    r: 4.5,
    color: "paper",
    fill: "blue",
    width: 1,
    key: "particle",
  }).dataset.mark = "particles";
}

/** A mark with a rim of the page's colour, so that it shows on any ground. */
export function paintMark(pen, point, name) {
  const mark = MARKS[name];
  const look = {
    ...mark,
    r: mark.r + 1.5,
    color: "paper",
    fill: mark.color,
    width: 1.2,
    key: name,
  };
  pen.dots([point], look).dataset.mark = name;
}
