// Read the arrays that `pack` in __init__.py wrote.
import { range } from "../kit/dom.js";

const TYPES = { int8: Int8Array, int16: Int16Array, int32: Int32Array, float64: Float64Array };

/** Gives a function of the indices. With the last index left out, it returns that whole row. */
async function unpackOne({ type, shape, scale, data }) {
  const bytes = Uint8Array.from(atob(data), (letter) => letter.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  const flat = new TYPES[type](await new Response(stream).arrayBuffer());
  const at = (...indices) =>
    indices.length < shape.length
      ? range(shape[indices.length]).map((next) => at(...indices, next))
      : flat[indices.reduce((offset, index, axis) => offset * shape[axis] + index)] / scale;
  return at;
}

export function unpack(arrays) {
  const entries = Object.entries(arrays).map(async ([name, one]) => [name, await unpackOne(one)]);
  return Promise.all(entries).then(Object.fromEntries);
}
