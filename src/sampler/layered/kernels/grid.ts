// Whatever a zero contributes is a smooth function of one log rate. It is tabulated on a chain's
// grid and read by cubic interpolation, so no kernel visits a zero. The twin of grid.wgsl.

export const NODES = 64;
export const STEP = 0.4;

/** The first node lies this far below −log(1 + κ), where all functions are still near 0. */
const MARGIN = 9;

export function gridOrigin(kappa: number): number {
  return -Math.log1p(kappa) - MARGIN;
}

const weights = new Float64Array(4);

/** Fills `weights` for four nodes, and returns the first. Beyond its ends a table is constant. */
function locate(offset: number): number {
  const place = Math.min(Math.max(offset / STEP, 0), NODES - 1);
  const first = Math.min(Math.max(Math.floor(place) - 1, 0), NODES - 4);
  const t = place - first;
  weights[0] = ((t - 1) * (t - 2) * (t - 3)) / -6;
  weights[1] = (t * (t - 2) * (t - 3)) / 2;
  weights[2] = (t * (t - 1) * (t - 3)) / -2;
  weights[3] = (t * (t - 1) * (t - 2)) / 6;
  return first;
}

/** The table that starts at `tables[at]`, at a log rate that lies `offset` above the origin. */
export function lookUp(tables: Float32Array, at: number, offset: number): number {
  const i = at + locate(offset);
  return (
    weights[0] * tables[i] +
    weights[1] * tables[i + 1] +
    weights[2] * tables[i + 2] +
    weights[3] * tables[i + 3]
  );
}

/** Adds a log rate to weights on the nodes, whose product with any table then sums its look-ups. */
export function deposit(tally: Float64Array, at: number, offset: number): void {
  const first = at + locate(offset);
  for (let i = 0; i < 4; i++) tally[first + i] += weights[i];
}
