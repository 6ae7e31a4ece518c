// The Gibbs update of the cluster counts X: what the host and both back ends agree on.

/** A cell's word holds X in its low half, and in its high half the last X that the scan weighed. */
export const REACH_SHIFT = 16;
export const CLUSTERS_MASK = 0xffff;

/** A scan ends at a weight this far below the sum of those before it. */
export const NEGLIGIBLE_WEIGHT = 1e-15;

/** The chain is the fastest index of both arrays. */
export interface ClusterState {
  /** One word for each cell of the layout. */
  cells: Uint32Array;
  /** x_l, the clusters of each species in all groups. */
  totals: Uint32Array;
}

/** What one chain's update of one group depends on. Both reals are rounded to f32. */
export interface Lane {
  /** θ_j b_j^α_j / (1 + κ). */
  clusterWeight: number;
  alpha0: number;
  /** The table holds the columns up to here. */
  width: number;
}

/**
 * Draws every X_jl from P(X = x | the rest) ∝ Γ(x + x_l^(−j) − α₀) clusterWeight^x S_α(n, x):
 * groups in turn, species and chains in parallel.
 */
export interface ClusterSweep {
  load(state: ClusterState): void;
  /** Entry `row + x − 2` is S_α(n, x − 1) / S_α(n, x). The caller leaves `table` alone until it sets another. */
  setTable(group: number, chain: number, table: Float32Array): void;
  /** Takes lanes by group and chain, and returns the cells' words, good until the next call. */
  run(iteration: number, lanes: readonly (readonly Lane[])[]): Promise<Uint32Array>;
  dispose(): void;
}
