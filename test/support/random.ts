/** A small seeded generator, so that a failing case comes back on every run. */
export function seeded(seed) {
  let state = seed;
  const next = () => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return state / 2 ** 32;
  };
  const below = (size) => Math.floor(next() * size);
  const one = (items) => items[below(items.length)];
  return {
    next,
    below,
    one,
    some: (items, most) => [...new Set(Array.from({ length: 1 + below(most) }, () => one(items)))],
  };
}
