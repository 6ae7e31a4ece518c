// Functions of a log rate that are costly, and wanted again and again at nearby points.

export type OfLogRate = (logRate: number) => number;

/** Remembers `valueAt` for whole numbers, which should lie round 0. */
export function remembered(valueAt: (node: number) => number): (node: number) => number {
  let known = new Float64Array(64).fill(NaN);
  return (node) => {
    const slot = node < 0 ? -2 * node - 1 : 2 * node;
    if (slot >= known.length) {
      const larger = new Float64Array(2 * slot).fill(NaN);
      larger.set(known);
      known = larger;
    }
    if (Number.isNaN(known[slot])) known[slot] = valueAt(node);
    return known[slot];
  };
}

const STEP = 0.1;

/** Lagrange's polynomial through six nodes. On eᵛ its relative error is 5e-9. */
export function interpolated(smooth: OfLogRate): OfLogRate {
  const at = remembered((node) => smooth(node * STEP));
  return (logRate) => {
    const i = Math.floor(logRate / STEP);
    const t = logRate / STEP - i;
    // The distances to the six nodes, multiplied in pairs from the outside in.
    const outer = (t + 2) * (t - 3);
    const middle = (t + 1) * (t - 2);
    const inner = t * (t - 1);
    return (
      (middle * inner * ((t + 2) * at(i + 3) - (t - 3) * at(i - 2))) / 120 +
      (outer * inner * ((t - 2) * at(i - 1) - (t + 1) * at(i + 2))) / 24 +
      (outer * middle * (t * at(i + 1) - (t - 1) * at(i))) / 12
    );
  };
}
