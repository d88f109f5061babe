// Algorithm 1, as the library's adaptive_selection does it for one particle.

/** The slot on which r lands when slots are as wide as `widths`. */
function spin(widths, r) {
  let distance = r * widths.reduce((sum, width) => sum + width);
  const slot = widths.findIndex((width) => (distance -= width) < 0);
  return slot < 0 ? widths.findLastIndex(Boolean) : slot;
}

/** Open a group: one loop through it ends, and the others detour round that one. */
function breakLoop(loops, group) {
  const broken = loops.find((loop) => loop[group]);
  return loops
    .filter((loop) => loop !== broken)
    .map((loop) => (loop[group] ? loop.map((on, d) => on !== broken[d]) : loop));
}

/** For each draw, { widths, picked }. A group on no remaining loop has a width of 0. */
export function picksOf(loops, weights, draws) {
  return draws.map((r) => {
    const widths = weights.map((weight, d) => (loops.some((loop) => loop[d]) ? weight : 0));
    const picked = spin(widths, r);
    loops = breakLoop(loops, picked);
    return { widths, picked };
  });
}
