// Small tools for lists of rows.

export const unique = (values) => [...new Set(values)];
const collator = new Intl.Collator("en", { numeric: true });

/** A sorted copy. Rows with no value go last in either direction. */
export function sortedBy(rows, key, direction = 1) {
  return [...rows].sort((left, right) => {
    const [a, b] = [key(left), key(right)];
    if (a == null || b == null) return (a == null) - (b == null);
    return direction * (typeof a === "string" ? collator.compare(a, b) : a - b);
  });
}

/** The distinct values, those that `labels` knows first and in its order. */
export function inOrderOf(labels, values) {
  const present = new Set(values);
  return unique([...labels.keys(), ...sortedBy([...present], String)]).filter((value) => present.has(value));
}

/** The function's result for each first argument is worked out once. */
export function remembered(compute) {
  const results = new Map();
  return (key) => {
    if (!results.has(key)) results.set(key, compute(key));
    return results.get(key);
  };
}

/** Nested lists as one, without the false, null and empty entries that conditions leave. */
export const present = (...items) => items.flat(Infinity).filter((item) => item != null && item !== false && item !== "");
