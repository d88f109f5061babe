// One turn of annealing: drag the temperature, and the roulette's slices follow exp(-ΔP / T).
import { chart } from "../kit/chart.js";
import { note, panel, split, stack, table } from "../kit/controls.js";
import { fmt, h, put, range } from "../kit/dom.js";
import { LINES } from "../kit/marks.js";
import { roulette } from "../kit/roulette.js";
import { asShown } from "../kit/sums.js";

const DECADES = 3;
const percent = (share) => `${fmt(100 * share)} %`;

function shares(pricesW, temperatureW) {
  const weights = pricesW.map((price) => Math.exp((Math.min(...pricesW) - price) / temperatureW));
  const total = weights.reduce((a, b) => a + b);
  return weights.map((weight) => weight / total);
}

export function draw(root, { names, pricesW }) {
  // The axis is the temperature's logarithm, and starts where the choice is all but certain.
  const lowestW = Math.min(...pricesW);
  const cold = Math.floor(
    Math.log10((Math.min(...pricesW.filter((w) => w > lowestW)) - lowestW) / 4),
  );
  const watts = (power) => `${fmt(10 ** power, Math.max(0, -cold))} W`;
  const curves = chart({
    label: "The chance of opening each branch, against the temperature",
    x: {
      label: "Temperature T, from cold to hot",
      domain: [cold - 0.1, cold + DECADES + 0.2],
      ticks: range(DECADES + 1).map((i) => [cold + i, watts(cold + i)]),
    },
    y: {
      label: "Chance of being opened (%)",
      domain: [0, 118],
      ticks: [0, 50, 100].map((v) => [v, `${v}`]),
    },
    height: (width) => (width < 400 ? 200 : 250),
  });
  const heat = curves.handle({
    label: "Temperature",
    text: "T",
    mark: { color: "ink", r: 5 },
    value: cold + DECADES - 1,
    y: 109,
    min: cold,
    max: cold + DECADES,
    keyStep: 0.1,
    format: watts,
    onDrag: update,
  });
  const wheel = roulette({ label: "This loop's roulette wheel", onDrag: update });
  const [message, sums] = [note(), h("div")];
  const powers = range(61).map((i) => cold + (i * DECADES) / 60);
  const chances = powers.map((power) => shares(pricesW, 10 ** power));

  function update() {
    const power = heat.value();
    const now = shares(pricesW, 10 ** power);
    wheel.update({ weights: now });
    const picked = wheel.picked();
    curves.draw((pen) => {
      pen.line(
        [
          [power, 0],
          [power, 109],
        ],
        { width: 1 },
      );
      names.forEach((name, i) => {
        const style = i === picked ? LINES.picked : { color: "grey", width: 1.5 };
        pen.line(
          powers.map((at, n) => [at, 100 * chances[n][i]]),
          style,
        );
      });
      now.forEach((share, i) =>
        pen.dots([[power, 100 * share]], { color: i === picked ? "blue" : "grey", r: 4 }),
      );
      // Each curve is named where it stands furthest from the others.
      names.forEach((name, i) => {
        const room = chances.map((row) =>
          Math.min(...row.map((share, k) => (k === i ? row[i] : Math.abs(share - row[i])))),
        );
        const n = room.indexOf(Math.max(...room.slice(6)));
        pen.text([powers[n], 100 * chances[n][i]], name, {
          bold: true,
          color: i === picked ? "blue" : "grey",
        });
      });
    });
    const rows = names.map((name, i) => [name, fmt(pricesW[i]), percent(now[i])]);
    put(
      sums,
      table("Changes in loss, and chances", ["Open", "Change in loss (W)", "Chance"], rows),
    );
    const extraW = pricesW[picked] - lowestW;
    const verdict = extraW
      ? `which loses ${fmt(asShown(pricesW[picked], 0) - asShown(lowestW, 0))} W more than the best choice`
      : "the best choice";
    message.set(`At T = ${watts(power)}, this draw picks branch ${names[picked]}, ${verdict}.`);
  }

  put(
    root,
    split([3, 2], curves.el, stack(panel("Roulette wheel: drag the draw", wheel.el), sums)),
    message.el,
  );
  wheel.update({ names, draw: 0.7 });
  update();
}
