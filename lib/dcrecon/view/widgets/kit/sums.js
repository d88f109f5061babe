// Write sums that a calculator confirms, although their numbers are shown rounded.
import { fmt } from "./dom.js";

/** The number that a reader sees. */
export const asShown = (number, digits) =>
  Number(fmt(number, digits).replace("−", "-").replaceAll(",", ""));

/** "=" if a calculator, given the numbers as they are shown, gives the result that is shown. */
export const equals = (worked, result, digits) =>
  fmt(worked, digits) === fmt(result, digits) ? "=" : "≈";

export const isHalf = (number) => Math.abs(number % 1) === 0.5;

/** The decimals of a Lévy step: enough to show which whole number is nearest. */
export function stepDigits(step) {
  if (isHalf(step)) return 2;
  let digits = Math.abs(step) < 100 ? 2 : 0;
  while (isHalf(asShown(step, digits))) digits += 1;
  return digits;
}

export const stepText = (step) => fmt(step, stepDigits(step));
