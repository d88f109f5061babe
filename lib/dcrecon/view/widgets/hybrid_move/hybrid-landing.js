// Eq. 20: the chance of landing on each place, as a bar under it, and single moves to try.
import { button, legend, note, slider, split, stack, toolbar } from "../kit/controls.js";
import { color, fmt, h, onWidth, put, range, s, signed } from "../kit/dom.js";
import { label, marker } from "../kit/glyphs.js";
import { LINES } from "../kit/marks.js";
import { glide, paced } from "../kit/motion.js";
import { random } from "../kit/random.js";
import { guesses, guided, outcomes, reaches } from "../kit/rules.js";
import { board } from "./hybrid-board.js";

/** Every way that the move can go, as { chance, place }, with velocity and aim unless it guesses. */
function moves(state, group) {
  const { count, settings, jumps } = group;
  if (guesses(state)) return range(count).map((i) => ({ chance: 1 / count, place: i + 1 }));
  const [personal, social] = reaches(state, settings).map(outcomes);
  const longest = (jumps.length - 1) / 2;
  return personal.flatMap((a) =>
    social.flatMap((b) =>
      jumps.map((chance, i) => ({
        chance: chance / (personal.length * social.length),
        ...guided(state, a + b + i - longest, group),
      })),
    ),
  );
}

const [FLOOR_PX, TALLEST_PX] = [102, 86];
const total = (some) => some.reduce((sum, move) => sum + move.chance, 0);
const clipped = ({ aim, place }) => aim != null && aim !== place;

export function drawLanding(root, group) {
  const { count, settings } = group;
  const { row, cases, state } = board({ count, arrowRows: 1, onChange: update });
  const speed = slider({
    label: "Old velocity",
    min: -settings.v_max,
    max: settings.v_max,
    value: 0,
    format: signed,
    onInput: () => update(),
  });
  const svg = s("svg", { role: "img", "aria-label": "The chance of landing on each position" });
  const [said, bars, dice] = [note(), h("div", { class: "dc-chart" }, svg), random(1)];
  let [width, possible, tried] = [320, [], null];

  const landingOn = (place) => possible.filter((move) => move.place === place);

  function drawBar(place, most) {
    const cell = row.el.querySelector(`[data-place="${place}"] rect`);
    const [x, wide] = ["x", "width"].map((name) => Number(cell.getAttribute(name)));
    const here = landingOn(place);
    const [all, stopped] = [total(here), total(here.filter(clipped))];
    const top = (chance) => FLOOR_PX - (TALLEST_PX * chance) / most;
    const block = (from, to, fill, opacity) =>
      s("rect", { x, width: wide, y: top(to), height: top(from) - top(to), fill, opacity });
    const picked = place === tried?.place;
    return s(
      "g",
      { "data-key": place, "data-chance": all },
      block(0, all - stopped, color(picked ? "blue" : "sky"), picked ? 1 : LINES.allowed.opacity),
      block(all - stopped, all, color("sky"), 1),
      label(`${fmt(100 * all)}${wide > 36 ? " %" : "%"}`, x + wide / 2, top(all) - 9),
    );
  }

  function drawBars() {
    svg.setAttribute("viewBox", `0 0 ${width} ${FLOOR_PX + 2}`);
    const places = range(count).map((i) => i + 1);
    const most = Math.max(0.22, ...places.map((place) => total(landingOn(place))));
    const drawn = places.map((place) => drawBar(place, most));
    glide(svg, () => put(svg, drawn));
  }

  function summary() {
    if (guesses(state()))
      return "With no guide, the position is random. All positions are equally likely, whatever the old velocity.";
    const mean = possible.reduce((sum, { chance, place }) => sum + chance * place, 0);
    return `The new velocity moves the switch from position ${state().x} to ${fmt(mean, 1)} on average. The group's ends clip ${fmt(100 * total(possible.filter(clipped)))} % of moves.`;
  }

  function account({ velocity, aim, place }) {
    if (velocity == null) return `The draw picks position ${place}.`;
    const added = `${state().x} ${velocity < 0 ? "−" : "+"} ${Math.abs(velocity)} = ${fmt(aim)}`;
    const end = aim === place ? "" : `, outside the group, so clipped to ${place}`;
    return `Eq. 19 gave a velocity of ${signed(velocity)}. The new position is ${added}${end}.`;
  }

  function update(draw = null) {
    possible = moves({ ...state(), v: speed.value() }, group);
    let left = draw;
    tried = draw && (possible.find(({ chance }) => (left -= chance) < 0) ?? possible.at(-1));
    const text = tried?.velocity == null ? "random" : `v = ${signed(tried.velocity)}`;
    const arrow = tried && { from: state().x, to: tried.place, text };
    row.update({
      allowed: [...new Set(possible.map((move) => move.place))],
      picked: tried?.place,
      arrows: arrow ? [{ ...arrow, dash: guesses(state()) && "4 3" }] : [],
    });
    drawBars();
    said.set(tried ? account(tried) : summary());
  }

  const key = (text, tint, opacity) => ({
    label: text,
    icon: marker({ shape: "square", r: 5, color: tint, opacity }),
  });
  const keys = legend([
    key("chance of landing here", "sky", LINES.allowed.opacity),
    key("outside, so clipped to here", "sky", 1),
  ]);
  const once = button("Try one move", () => update(dice.uniform()), { class: "dc-primary" });
  const controls = stack(cases, toolbar(speed.el, once));
  put(root, split([5, 2], stack(h("div", {}, row.el, bars), keys), controls), said.el);
  onWidth(bars, (pixels) => {
    width = pixels;
    paced({ ms: 0 }, drawBars);
  });
  update();
}
