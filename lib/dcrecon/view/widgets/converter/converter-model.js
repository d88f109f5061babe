// Eqs. 1 to 4, as Converter.operate and Converter.deliver solve them. A phasor is [x, y] in pu.

function valveLossPu({ valves: [a, b, c] }, currentPu) {
  return a + b * currentPu + c * currentPu ** 2;
}

/** Forward: all that follows from the converter's voltage. */
export function operate(machine, uc) {
  const { ratingKva, rPu, xPu, usPu } = machine;
  const [dx, dy] = [usPu - uc[0], -uc[1]];
  const current = [dx * rPu + dy * xPu, dy * rPu - dx * xPu].map((v) => v / (rPu ** 2 + xPu ** 2));
  const currentPu = Math.hypot(...current);
  const [psKw, qsKvar, reactorKw, valvesKw] = [
    usPu * current[0],
    -usPu * current[1],
    rPu * currentPu ** 2,
    valveLossPu(machine, currentPu),
  ].map((pu) => pu * ratingKva);
  const lossKw = reactorKw + valvesKw;
  const pdcKw = psKw - lossKw;
  const outKw = Math.max(pdcKw, -psKw, 0);
  return {
    ...{ uc, ucPu: Math.hypot(...uc), lagDeg: (-Math.atan2(uc[1], uc[0]) * 180) / Math.PI },
    ...{ current, currentPu, psKw, qsKvar, pdcKw, reactorKw, valvesKw, lossKw },
    efficiency: outKw / (outKw + lossKw),
  };
}

/** Backward: the state that gives these powers, or null if none does. */
export function deliver(machine, [pdcKw, qsKvar]) {
  const { ratingKva, rPu, xPu, usPu, valves } = machine;
  const [pdc, qs] = [pdcKw / ratingKva, qsKvar / ratingKva];
  const surplus = (ps) => {
    const currentPu = Math.hypot(ps, qs) / usPu;
    return ps - rPu * currentPu ** 2 - valveLossPu(machine, currentPu) - pdc;
  };
  let [low, ps] = [pdc, (usPu ** 2 - valves[1] * usPu) / (2 * (rPu + valves[2]))];
  if (surplus(ps) < 0) return null;
  for (let halving = 0; halving < 60; halving++) {
    const middle = (low + ps) / 2;
    [low, ps] = surplus(middle) < 0 ? [middle, ps] : [low, middle];
  }
  return operate(machine, [usPu - (rPu * ps + xPu * qs) / usPu, (rPu * qs - xPu * ps) / usPu]);
}
