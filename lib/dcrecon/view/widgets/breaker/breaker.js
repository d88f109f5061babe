// A fault to drag along the main line, and the current that a chosen breaker must stop.
import { chart, numberLine } from "../kit/chart.js";
import { choice, note, readout, slider, split, toolbar } from "../kit/controls.js";
import { fmt, h, put } from "../kit/dom.js";
import { MARKS } from "../kit/marks.js";

const [SHOWN_MS, LONGEST_MS, STEPS_TO_A_POINT] = [20, 60, 50];
const TOPS_KA = [4, 10, 40]; // few, so that the axis seldom jumps

/** The library's `short_circuit`, keeping only what is drawn or read out. */
function shortCircuit(c, opensS, stepS) {
  const wave = { amps: [], volts: [], peakA: 0, lowestV: c.start_v, arresterJ: 0, endsS: null };
  let [u, i, fed] = [c.start_v, 0, 0];
  for (let step = 0; step * stepS * 1e3 <= LONGEST_MS; step++) {
    const ms = step * stepS * 1e3;
    if (step % STEPS_TO_A_POINT === 0 && ms < SHOWN_MS + 1e-6) {
      wave.amps.push([ms, i / 1e3]);
      wave.volts.push([ms, u / 1e3]);
    }
    const opposingV = step > opensS / stepS - 0.5 ? c.arrester_pu * c.start_v : 0;
    if (opposingV) wave.brokenA ??= i;
    fed = Math.max(fed + (stepS * (c.grid_pu * c.start_v - u - c.grid_ohm * fed)) / c.grid_h, 0);
    i = Math.max(i + (stepS * (u - c.r_ohm * i - opposingV)) / c.l_h, 0);
    u = Math.max(u + (stepS * (fed - i)) / c.c_f, 0);
    wave.peakA = Math.max(wave.peakA, i);
    wave.lowestV = Math.min(wave.lowestV, u);
    wave.arresterJ += opposingV * i * stepS;
    if (opposingV && !i) wave.endsS ??= (step + 1) * stepS;
  }
  return { ...wave, lastA: i };
}

function story(name, wave, unbroken, startV) {
  if (!wave.endsS)
    return `With no breaker, the capacitor discharges, and the AC grid keeps driving ${fmt(wave.lastA / 1e3, 1)} kA through the converter's diodes.`;
  const kept = `The capacitor keeps ${fmt((100 * wave.lowestV) / startV)} % of its voltage.`;
  return wave.peakA > 0.999 * unbroken.peakA
    ? `The ${name} breaker is too late to cut the peak. ${kept}`
    : `The ${name} breaker limits the current to ${fmt((100 * wave.peakA) / unbroken.peakA)} % of the peak that it would have reached. ${kept}`;
}

export function draw(root, { buses, circuits, start, breakersS, stepS }) {
  const names = ["none", ...Object.keys(breakersS)];
  const ticks = buses.map((name, k) => [k + 1, name]).filter((_, k) => (k - start) % 2 === 0);
  const line = numberLine({
    label: "The buses of the main line, with the fault at one of them",
    x: { label: "Bus", domain: [-0.3, buses.length + 0.3], ticks },
    height: 78,
  });
  line.draw((pen) => {
    pen.line([0, buses.length].map((k) => [k, 0.5]));
    pen.dots([[0, 0.5]], MARKS.source);
    pen.dots(
      buses.map((_, k) => [k + 1, 0.5]),
      MARKS.lit,
    );
  });
  const fault = line.handle({
    ...{ label: "Fault location", mark: MARKS.fault, format: (k) => `bus ${buses[k - 1]}` },
    ...{ value: start + 1, y: 0.5, min: 1, max: buses.length, step: 1, onDrag: update },
  });
  const options = names.map((name) =>
    name === "none" ? "No breaker" : name[0].toUpperCase() + name.slice(1),
  );
  const breaker = choice({ label: "Breaker", options, onChange: update });
  const format = (mh) => `${mh} mH`;
  const reactor = slider({ label: "Reactor", min: 0, max: 20, format, onInput: update });
  const time = { label: "Time since the fault (ms)", domain: [0, SHOWN_MS] };
  const [amps, volts] = ["Current from the source (kA)", "Capacitor (kV)"].map((label) =>
    chart({ label, x: time, y: { label }, height: 230 }),
  );
  const numbers = readout({
    peak: "Peak current",
    broken: "To interrupt",
    ends: "Cleared in",
    energy: "Energy to absorb",
  });
  const said = note();

  function update() {
    const plain = circuits[fault.value() - 1];
    const circuit = { ...plain, l_h: plain.l_h + reactor.value() / 1e3 };
    const name = names[breaker.value()];
    const opensS = breakersS[name] ?? Infinity;
    const [wave, unbroken] = [opensS, Infinity].map((s) => shortCircuit(circuit, s, stepS));
    const show = (plot, key, top) =>
      plot.draw(
        (pen) => {
          pen.line(unbroken[key], { color: "grey", width: 1.5, dash: "5 4", key: "unbroken" });
          pen.line(wave[key], { color: "blue", width: 2.5, key: "wave" });
          if (!wave.endsS) return;
          pen.upright(1e3 * opensS, { width: 1, key: "opens" });
          pen.text([1e3 * opensS, top], "breaker acts", { anchor: "start", dx: 4, dy: 4 });
          if (key === "amps")
            pen.text(unbroken.amps.at(-1), "no breaker", { color: "grey", anchor: "end", dy: -12 });
        },
        { y: { domain: [0, top] } },
      );
    show(amps, "amps", TOPS_KA.find((top) => 1e3 * top > unbroken.peakA) ?? unbroken.peakA / 900);
    show(volts, "volts", circuit.start_v / 850);
    const roughKj = Number((wave.arresterJ / 1e3).toPrecision(1)); // the model knows no better
    numbers.set(
      {
        peak: `${fmt(wave.peakA / 1e3, 2)} kA`,
        broken: wave.endsS ? `${fmt(wave.brokenA / 1e3, 2)} kA` : "–",
        ends: wave.endsS ? `${fmt(1e3 * wave.endsS, 1)} ms` : "never",
        energy: wave.endsS ? `about ${roughKj} kJ` : "–",
      },
      wave.endsS ? [] : ["ends"],
    );
    said.set(story(name, wave, unbroken, circuit.start_v));
  }

  put(
    root,
    line.el,
    toolbar(breaker.el, reactor.el),
    split([3, 2], amps.el, h("div", { class: "dc-wide-only" }, volts.el)),
    numbers.el,
    said.el,
  );
  update();
}
