// From data to pixels, with round tick values.
import { fmt, range } from "./dom.js";

const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";

function powerOfTen(power) {
  if (Math.abs(power) <= 3) return fmt(10 ** power, Math.max(0, -power));
  const digits = [...String(Math.abs(power))].map((digit) => SUPERSCRIPTS[digit]).join("");
  return `10${power < 0 ? "⁻" : ""}${digits}`;
}

/** Ticks as [value, text], about `most` of them. */
export function ticks({ domain: [low, high], log, integer, ticks: given }, most) {
  if (given) return given;
  const rough = (log ? Math.log10(high / low) : high - low) / most;
  const unit = 10 ** Math.floor(Math.log10(rough));
  const round = unit * [1, 2, 5, 10].find((factor) => factor * unit >= rough * 0.999);
  const step = log || integer ? Math.max(1, round) : round;
  const [from, to] = (log ? [Math.log10(low), Math.log10(high)] : [low, high]).map((v) => v / step);
  const first = Math.ceil(from - 1e-9);
  const digits = Math.max(0, -Math.floor(Math.log10(step) + 1e-9));
  return range(Math.floor(to + 1e-9) - first + 1)
    .map((i) => (first + i) * step)
    .map((value) => (log ? [10 ** value, powerOfTen(value)] : [value, fmt(value, digits)]));
}

export function scale({ domain, log }, from, to) {
  const warp = log ? Math.log10 : Number;
  const [low, high] = domain.map(warp);
  const toPixel = (value) => from + ((warp(value) - low) / (high - low)) * (to - from);
  toPixel.invert = (pixel) => {
    const warped = low + ((pixel - from) / (to - from)) * (high - low);
    return log ? 10 ** warped : warped;
  };
  return toPixel;
}

/** A domain that holds every finite value, with a margin. */
export function extent(values, margin = 0.05) {
  const finite = values.filter(Number.isFinite);
  if (!finite.length) return [0, 1];
  const low = finite.reduce((a, b) => Math.min(a, b));
  const high = finite.reduce((a, b) => Math.max(a, b));
  const pad = (high - low) * margin || (high > low ? 0 : Math.abs(high) * 0.05 || 1);
  return [low - pad, high + pad];
}
