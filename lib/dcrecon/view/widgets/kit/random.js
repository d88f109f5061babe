// Seeded draws for figures that compute in the page. They are not NumPy's numbers.

/** random(seed) gives { uniform, normal }. A seed always gives the same sequence. */
export function random(seed) {
  let state = seed >>> 0;

  /** Strictly between 0 and 1: a counter, scrambled by multiplying and shifting. */
  function uniform() {
    state = (state + 0x9e3779b9) >>> 0;
    let bits = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return (((bits ^ (bits >>> 16)) >>> 0) + 0.5) / 2 ** 32;
  }

  /** Mean 0 and standard deviation 1, by the Box–Muller transform. */
  const normal = () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
  return { uniform, normal };
}
