// Most counts are zero, and a zero's log-likelihood is a smooth function of the sample's offset.
// So among samples with equal covariates, the sum over all of them is taken at a few nodes,
// with weights that interpolate it. A species then costs the nodes plus its non-zero cells.

import type { EffectFamily } from './names.js';

/** A regression in the form that the kernels read. */
export interface Rows {
  family: EffectFamily;
  /** Columns of the design, without the intercept. */
  effects: number;
  /** Coordinates of a species: the intercept, the effects, and for counts the log dispersion. */
  size: number;
  /** The first rows are the samples, and the rest the nodes. */
  samples: number;
  nodes: number;
  /** Floats in a row, a multiple of 4. */
  stride: number;
  /** Each row holds its offset, its weight and its covariates. */
  values: Float32Array;
}

export const ROW = { offset: 0, weight: 1, covariates: 2 } as const;

interface Node {
  offset: number;
  weight: number;
}

export function buildRows(
  family: EffectFamily,
  matrix: readonly Float64Array[],
  offsets: Float64Array,
): Rows {
  const covariates = (sample: number) => matrix.map((column) => column[sample]);
  const patterns = new Map<string, number[]>();
  offsets.forEach((_, sample) => {
    const key = covariates(sample).join();
    if (!patterns.get(key)?.push(sample)) patterns.set(key, [sample]);
  });

  const rows = Array.from(offsets, (offset, sample) => [offset, 1, ...covariates(sample)]);
  for (const members of patterns.values()) {
    for (const { offset, weight } of nodesFor(members.map((sample) => offsets[sample]))) {
      rows.push([offset, weight, ...covariates(members[0])]);
    }
  }
  const effects = matrix.length;
  const stride = 4 * Math.ceil((ROW.covariates + effects) / 4);
  const values = new Float32Array(rows.length * stride);
  rows.forEach((row, index) => values.set(row, index * stride));
  const size = effects + (family === 'counts' ? 2 : 1);
  const samples = offsets.length;
  return { family, effects, size, samples, nodes: rows.length - samples, stride, values };
}

/**
 * Nodes whose weighted sum of log(1 + e^(u + offset)) is the sum over `offsets` to about one part
 * in a million, for every u. That function is analytic within π of the real line, so
 * interpolation at Chebyshev points needs a number of them that grows with the range alone.
 */
function nodesFor(offsets: readonly number[]): Node[] {
  const distinct = [...new Set(offsets)].sort((a, b) => a - b);
  const middle = (distinct[0] + distinct[distinct.length - 1]) / 2;
  const radius = middle - distinct[0];
  const count = Math.ceil(5 + 3.5 * radius);
  const points =
    distinct.length <= count
      ? distinct
      : Array.from({ length: count }, (_, k) =>
          Math.fround(middle + radius * Math.cos((Math.PI * (k + 0.5)) / count)),
        );
  return points.map((point) => ({
    offset: point,
    weight: offsets.reduce((sum, offset) => sum + lagrange(points, point, offset), 0),
  }));
}

/** The polynomial that is 1 at `own` and 0 at the other points. */
function lagrange(points: readonly number[], own: number, x: number): number {
  return points.reduce(
    (product, other) => (other === own ? product : (product * (x - other)) / (own - other)),
    1,
  );
}
