// A code on its feeder, with the switches of the two bests, or of the whole swarm, on its wires.
import { onWidth, put, s } from "../kit/dom.js";
import { feeder } from "../kit/feeder.js";
import { marker } from "../kit/glyphs.js";
import { LINES, MARKS } from "../kit/marks.js";
import { glide, paced } from "../kit/motion.js";
import { groupName } from "./particle-run.js";

const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5)); // packs a heap of dots as a sunflower does

/** The groups open in `code`, each in the seat that it had before, so that its dot stays its own. */
function reseat(seats, code) {
  const fresh = code.flatMap((digit, d) => (digit && !seats.includes(d) ? [d] : []));
  return seats.length ? seats.map((d) => (code[d] ? d : fresh.shift())) : fresh;
}

/**
 * update() takes { code, bests, flock, current, chosen, allowed, moving, named }. `bests` are the
 * places p and g, or null; `flock` is { codes, particle }; the others pick out groups.
 */
export function particleFeeder(run) {
  const diagram = feeder(run.net, { compact: true, maxHeight: 186, busLabels: false, flow: false });
  const layer = diagram.svg.appendChild(s("g"));
  const seats = new Map();
  let state = {};

  const level = (k) => run.net.branches[k].route.some(([x], i, all) => i && x !== all[0][0]);

  function styles() {
    const { code, current, chosen = [], allowed, moving, named } = state;
    const open = run.opened(code);
    const entries = run.groups.flatMap((branches, d) => {
      const closed = branches.filter((k) => !open.includes(k));
      const roomy = closed.some(level) ? closed.filter(level) : closed;
      const middle = roomy[Math.floor((roomy.length - 1) / 2)] ?? branches[0];
      const picked = chosen.includes(d);
      const style = {
        color: picked ? "blue" : allowed && !allowed[d] ? "grey" : undefined,
        width: picked ? LINES.picked.width : 1.8,
        halo: (allowed?.[d] && "sky") || (d === current && "grey"),
        description: `group ${groupName(d)}`,
      };
      const text = (k) => {
        if (state.flock || (moving != null && moving !== d)) return "";
        if (!named || k !== middle || run.groups.length > 30) return undefined;
        return open.includes(k) ? `${run.branchLabel(k)} (${groupName(d)})` : groupName(d);
      };
      return branches.map((k) => [k, { ...style, text: text(k) }]);
    });
    return new Map(entries);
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
    const [own, other] = [state.code, state.bests[1 - index].code].map(run.opened);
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

  const overlay = () =>
    glide(layer, () => put(layer, state.bests?.map(best), state.flock && flock(state.flock)));

  function update(next) {
    state = next;
    const style = styles();
    diagram.update({
      open: [...run.alwaysOpen, ...run.opened(state.code)],
      faults: run.faults,
      places: run.groups[state.moving],
      branch: (k) => style.get(k),
      bus: (i) => !run.net.buses[i].source && { r: 2.4 }, // small, so that the switches stand out
    });
    overlay();
  }

  onWidth(diagram.el, () => paced({ ms: 0 }, overlay));
  return { el: diagram.el, update };
}
