const SLAB_LENGTH = 1 << 14;

let slab = new ArrayBuffer(0);
let used = SLAB_LENGTH;

/**
 * Zeros, for short arrays that are made by the million. They share buffers, because a buffer of
 * its own costs an array more in garbage collection than a hundred operations on it.
 */
export function blank(length: number): Float64Array {
  if (length > SLAB_LENGTH) return new Float64Array(length);
  if (used + length > SLAB_LENGTH) [slab, used] = [new ArrayBuffer(8 * SLAB_LENGTH), 0];
  used += length;
  return new Float64Array(slab, 8 * (used - length), length);
}

export function copied(values: Float64Array): Float64Array {
  const copy = blank(values.length);
  copy.set(values);
  return copy;
}

/** sum += factor · values. */
export function addInto(sum: Float64Array, values: Float64Array, factor = 1): void {
  for (let i = 0; i < sum.length; i++) sum[i] += factor * values[i];
}
