// A code on its feeder, with the switches of the two bests, or of the whole swarm, on its wires.
import { legend } from "../kit/controls.js";
import { color, h, onWidth, put, s } from "../kit/dom.js";
import { journey } from "../kit/feeder-geometry.js";
import { feeder } from "../kit/feeder.js";
import { marker } from "../kit/glyphs.js";
import { LINES, MARKS } from "../kit/marks.js";
import { glide, paced } from "../kit/motion.js";
import { groupName } from "./particle-run.js";

const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5)); // packs a heap of dots as a sunflower does

/** The groups open in `code`, each in the seat that it had before, so that its dot stays its own. */
function reseat(seats, code) {
  const fresh = code.flatMap((digit, d) => (digit && !seats.includes(d) ? [d] : []));
  const kept = seats.map((d) => (code[d] ? d : fresh.shift()));
  return [...kept, ...fresh].filter((d) => d !== undefined); // a code need not be radial
}

function keyOf({ flock, allowed, picked, bests, was }, faults) {
  const mark = (label, look, r = 4) => ({ label, icon: marker({ ...look, r }) });
  if (flock)
    return legend([
      mark("a particle's open switch", MARKS.x, 2.5),
      mark("the global best's", MARKS.open),
    ]);
  const items = [
    mark("open switch", MARKS.open),
    was && mark("old position", MARKS.x),
    bests && [mark("p's", MARKS.p), mark("g's", MARKS.g)],
    allowed && { label: "on a loop", ...LINES.allowed },
    picked != null && { label: "picked", ...LINES.picked },
    faults.length > 0 && mark("fault", MARKS.fault),
  ];
  return legend(items.flat().filter(Boolean));
}

/**
 * update() takes { code, bests, was, flock, named, current, picked, allowed, numbered, moving }.
 * `bests` are the places p and g; `was` is the code from which the switches have just moved; `flock`
 * is { codes, particle }; `named` labels groups instead of branches. The others pick out groups:
 * `numbered` has its places counted, and `moving` is the only one to show its bests.
 */
export function particleFeeder(run) {
  const diagram = feeder(run.net, { compact: true, maxHeight: 186, busLabels: false, flow: false });
  const trails = diagram.svg.insertBefore(s("g"), diagram.svg.querySelector(".dc-switches"));
  const layer = diagram.svg.appendChild(s("g"));
  const key = h("div");
  const seats = new Map();
  let state = {};

  const level = (k) => run.net.branches[k].route.some(([x], i, all) => i && x !== all[0][0]);

  function styles() {
    const { code, current, picked, allowed, numbered, named } = state;
    const open = run.opened(code);
    const entries = run.groups.flatMap((branches, d) => {
      const closed = branches.filter((k) => !open.includes(k));
      const roomy = closed.some(level) ? closed.filter(level) : closed;
      const middle = roomy[Math.floor((roomy.length - 1) / 2)] ?? branches[0];
      const style = {
        ...(d === picked ? LINES.picked : { width: 1.8 }),
        halo: (allowed?.[d] && "sky") || (d === current && "grey"),
        description: `group ${groupName(d)}`,
      };
      const text = (k) => {
        if (state.flock) return "";
        if (!named) return run.opened(state.was).includes(k) ? run.branchLabel(k) : undefined;
        if (d === numbered) return undefined;
        return k === middle && run.groups.length <= 30 ? groupName(d) : "";
      };
      return branches.map((k) => [k, { ...style, text: text(k) }]);
    });
    const faults = run.faults.map((k) => [k, { text: named ? "" : undefined }]);
    return new Map([...faults, ...entries]);
  }

  /** Calls draw(branch) for each open switch of a code, and keys the result so that it glides. */
  function marks(owner, code, draw) {
    seats.set(owner, reseat(seats.get(owner) ?? [], code));
    return seats.get(owner).map((d, seat) => {
      if (state.moving != null && d !== state.moving) return null;
      return s("g", { "data-key": `${owner} ${seat}` }, draw(run.branchOf(d, code[d])));
    });
  }

  /** A best's marks sit on the wire, and make way along it for another mark on that branch. */
  function best(place, index) {
    const name = index ? "g" : "p";
    const own = [state.code, state.was ?? []].flatMap(run.opened);
    const other = run.opened(state.bests[1 - index].code);
    return marks(name, place.code, (k) => {
      const [x, y] = diagram.where.branch(k);
      const shift = (index ? 1 : -1) * (own.includes(k) ? 11 : other.includes(k) ? 5 : 0);
      const look = { ...MARKS[name], r: 5, color: "paper", fill: MARKS[name].color, width: 1 };
      return marker(look, ...(level(k) ? [x + shift, y] : [x, y + shift]));
    });
  }

  function flock({ codes, particle }) {
    const heaps = new Map();
    const size = Math.min(1, Math.max(0.6, diagram.el.clientWidth / 520));
    return codes.map((code, i) =>
      marks(i, code, (k) => {
        heaps.set(k, (heaps.get(k) ?? 0) + 1);
        const [n, [x, y]] = [heaps.get(k), diagram.where.branch(k)];
        const [radius, angle] = [3.3 * size * Math.sqrt(n - 1), n * GOLDEN_ANGLE];
        const look = { color: i === particle ? "ink" : "paper", fill: "blue", r: 3.2 * size };
        const width = i === particle ? 2 : 0.6;
        return marker(
          { ...look, width },
          x + radius * Math.cos(angle),
          y + radius * Math.sin(angle),
        );
      }),
    );
  }

  /** A disc where a switch was, and a line along the wires to where it is, if it is still open. */
  function trail(digit, d) {
    if (!digit || digit === state.code[d]) return null;
    const from = run.branchOf(d, digit);
    const disc = marker({ ...MARKS.x, r: 4 }, ...diagram.where.branch(from));
    if (!state.code[d]) return disc;
    const [switches, routes] = [diagram.where.branch, diagram.where.route].map((at) =>
      run.net.branches.map((_, k) => at(k)),
    );
    const to = run.branchOf(d, state.code[d]);
    const points = journey(run.net, { switches, routes }, from, to, run.groups[d]);
    const line = { d: `M${points.join("L")}`, stroke: color("blue"), "stroke-width": 4 };
    return [s("path", { ...line, class: "dc-wire", "data-trail": groupName(d) }), disc];
  }

  function overlay() {
    put(trails, state.was?.map(trail));
    glide(layer, () => put(layer, state.bests?.map(best), state.flock && flock(state.flock)));
  }

  function update(next) {
    state = next;
    const style = styles();
    diagram.update({
      open: [...run.alwaysOpen, ...run.opened(state.code)],
      faults: run.faults,
      places: run.groups[state.numbered],
      branch: (k) => style.get(k),
      bus: (i) => !run.net.buses[i].source && { r: 2.4 }, // small, so that the switches stand out
    });
    overlay();
    put(key, keyOf(state, run.faults));
  }

  onWidth(diagram.el, () => paced({ ms: 0 }, overlay));
  return { el: h("div", {}, diagram.el, key), update };
}
