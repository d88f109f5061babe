// Eqs. 5 to 8, as dcrecon.grid.newton solves them. Arrays go by row of G; row 0 is the source.
import { range } from "../kit/dom.js";
import { solve } from "../kit/flow.js";

const MOST_FACTOR = 1e6; // a network that carries this many times its load is taken to have no nose

export const lowest = (values) => values.reduce((a, b) => Math.min(a, b));

/** One iteration. Each row of the Jacobian maps a column to its entry. */
function iteration({ lines, loadKw }, factor, voltageV) {
  const currentA = voltageV.map(() => 0);
  const rows = voltageV.map((_, i) => new Map([[i, 0]]));
  const add = (i, j, siemens) => j > 0 && rows[i].set(j, (rows[i].get(j) ?? 0) + siemens);
  const leave = (i, j, rOhm) => {
    currentA[i] += (voltageV[i] - voltageV[j]) / rOhm;
    add(i, i, 1 / rOhm);
    add(i, j, -1 / rOhm);
  };
  for (const [i, j, rOhm] of lines) {
    leave(i, j, rOhm);
    leave(j, i, rOhm);
  }
  const mismatchW = voltageV.map((u, i) => (i ? -1e3 * factor * loadKw[i] - u * currentA[i] : 0));
  // Row i of the Jacobian is -U_i times a row of G + diag(I / U), which is symmetric.
  voltageV.forEach((u, i) => add(i, i, currentA[i] / u));
  const jacobian = rows.map((row, i) => new Map([...row].map(([j, g]) => [j, -g * voltageV[i]])));
  const right = mismatchW.map((watts, i) => watts / voltageV[i]);
  const correctionV = solve(rows, right, range(rows.length).slice(1));
  const nextV = voltageV.map((u, i) => u + correctionV[i]);
  return { voltageV, mismatchW, jacobian, correctionV, nextV };
}

/** Every iteration with each load multiplied by `factor`, and whether they end in a solution. */
export function newtonRun(data, factor, guessV = data.loadKw.map(() => data.baseV)) {
  const steps = [];
  while (steps.length < data.maxIterations && guessV.every((u) => u > 0 && u < Infinity)) {
    const step = iteration(data, factor, guessV);
    steps.push(step);
    if (step.correctionV.every((volts) => Math.abs(volts) < data.tolerancePu * data.baseV))
      return { factor, steps, solved: true };
    guessV = step.nextV;
  }
  return { factor, steps, solved: false };
}

/** The largest factor that has a solution, or null if every factor has. */
export function noseFactor(data) {
  let [low, high] = [1 / MOST_FACTOR, MOST_FACTOR];
  while (high > 1.0001 * low) {
    const middle = Math.sqrt(low * high);
    [low, high] = newtonRun(data, middle).solved ? [middle, high] : [low, middle];
  }
  return high < MOST_FACTOR ? low : null;
}

export function whyItStops({ steps }) {
  const { nextV } = steps.at(-1);
  if (!nextV.every(Number.isFinite)) return "The tangent is flat and never reaches zero";
  return lowest(nextV) > 0 ? "The guesses never converge" : "The next guess is not above 0 V";
}
