/** A function of the gap between two nodes of an even grid. Gaps from −3 − nodes on must have a place. */
export interface Kernel {
  values: Float64Array;
  /** The place of gap 0. */
  zero: number;
  /** Beyond this place all values are 0. */
  last: number;
}

/**
 * out[g] = Σ_i values[i] kernel(i − g) over first ≤ i < end, for g up to `nodes` or the next
 * multiple of four. A processor overlaps those four sums, and they share their loads.
 */
export function slidingDots(
  values: Float64Array,
  first: number,
  end: number,
  kernel: Kernel,
  out: Float64Array,
  nodes: number,
): void {
  const weights = kernel.values;
  for (let g = 0; g < nodes; g += 4) {
    const gap = kernel.zero - g;
    const stop = Math.min(end, kernel.last - gap + 4);
    let a = 0;
    let b = 0;
    let c = 0;
    let d = 0;
    let second = weights[gap + first - 1];
    let third = weights[gap + first - 2];
    let fourth = weights[gap + first - 3];
    for (let i = first; i < stop; i++) {
      const value = values[i];
      const weight = weights[gap + i];
      a += value * weight;
      b += value * second;
      c += value * third;
      d += value * fourth;
      fourth = third;
      third = second;
      second = weight;
    }
    out[g] = a;
    out[g + 1] = b;
    out[g + 2] = c;
    out[g + 3] = d;
  }
}
