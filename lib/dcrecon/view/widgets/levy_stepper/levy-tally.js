// Where the random steps have landed: a pile under each place, and the shares that they make.
import { readout } from "../kit/controls.js";
import { color, fmt, h, onWidth, put, range, s } from "../kit/dom.js";
import { label } from "../kit/glyphs.js";
import { glide, paced } from "../kit/motion.js";
import { placeScale } from "./levy-gates.js";

const [BLOCK_PX, COUNT_PX] = [14, 16];
const SETTLING = 10; // steps to count before the long run is given away
const COUNTERS = {
  zero: { name: "Rounded to 0", counts: ({ jump }) => jump === 0 },
  moved: { name: "Moved the switch", counts: ({ move }) => move !== 0 },
  far: { name: "By 2 or more", counts: ({ move }) => Math.abs(move) > 1 },
};
const percent = (share) => `${fmt(100 * share)} %`;

/** set(moves, longRun) counts the moves. `longRun` has the share that each counter tends to. */
export function tally(rules) {
  const svg = s("svg", {
    role: "img",
    "aria-label": "How many steps have landed at each position",
  });
  const picture = h("div", { class: "dc-chart" }, svg);
  const keys = Object.keys(COUNTERS);
  const numbers = readout(Object.fromEntries(keys.map((key) => [key, COUNTERS[key].name])));
  let [width, moves] = [320, []];

  function redraw() {
    const { toX, cellPx } = placeScale(width, rules);
    const height = width < 400 ? 62 : 92;
    const piles = range(rules.count).map((i) => moves.filter(({ to }) => to === i + 1).length);
    const unit = Math.min(BLOCK_PX, (height - COUNT_PX) / Math.max(...piles));
    const pile = (size, i) =>
      s(
        "g",
        { "data-key": i, "data-pile": size, opacity: Number(size > 0) },
        s("rect", {
          x: toX(i + 0.5) + 1,
          width: Math.max(1, cellPx - 2),
          height: size * unit,
          fill: color(i + 1 === moves.at(-1)?.to ? "blue-text" : "sky"),
        }),
        label(size, toX(i + 1), size * unit + COUNT_PX / 2),
      );
    svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
    const title = label("Count", toX(0.5) - 5, 8, { color: "grey", anchor: "end" });
    glide(svg, () => put(svg, title, piles.map(pile)));
  }

  function set(counted, longRun) {
    moves = counted;
    for (const key of keys) {
      const count = moves.filter(COUNTERS[key].counts).length;
      const expected = moves.length < SETTLING ? "?" : percent(longRun[key]);
      numbers.set({
        [key]: [
          `${count} of ${moves.length}`,
          h("small", {}, `${percent(count / moves.length)} so far`),
          h("small", {}, `${expected} in the long run`),
        ],
      });
    }
    redraw();
  }

  onWidth(picture, (pixels) => {
    width = pixels;
    paced({ ms: 0 }, redraw);
  });
  return { el: h("div", { class: "dc-stack dc-tally" }, picture, numbers.el), set };
}
