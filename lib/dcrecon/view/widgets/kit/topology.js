// What is fed and where the loops are. Buses and branches go by index; `open` is a Set.

/** Walk out from the sources. Gives the fed buses in order, and how each was reached. */
export function walk(net, open) {
  const touching = net.buses.map(() => []);
  net.branches.forEach(
    ({ ends }, k) => open.has(k) || ends.forEach((bus) => touching[bus].push(k)),
  );
  const depth = net.buses.map((bus) => (bus.source ? 0 : -1));
  const via = net.buses.map(() => -1);
  const order = net.buses.flatMap((bus, i) => (bus.source ? [i] : []));
  for (const bus of order) {
    for (const k of touching[bus]) {
      const next = otherEnd(net, k, bus);
      if (depth[next] >= 0) continue;
      [depth[next], via[next]] = [depth[bus] + 1, k];
      order.push(next);
    }
  }
  return { order, depth, via, fed: depth.map((steps) => steps >= 0) };
}

function otherEnd(net, k, bus) {
  return net.branches[k].ends[0] + net.branches[k].ends[1] - bus;
}

/** Each closed, fed loop as a list of branches. A path between two sources counts as a loop. */
export function closedLoops(net, open) {
  const { depth, via } = walk(net, open);
  const inTree = new Set(via);
  return net.branches.flatMap(({ ends }, k) => {
    if (open.has(k) || inTree.has(k) || depth[ends[0]] < 0) return [];
    const loop = [k];
    for (let [a, b] = ends; a !== b && depth[a] + depth[b] > 0; a = otherEnd(net, via[a], a)) {
      if (depth[a] < depth[b]) [a, b] = [b, a];
      loop.push(via[a]);
    }
    return [loop];
  });
}
