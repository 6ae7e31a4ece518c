/** Running moments of each species' log H + log(1 + κ), which shape its proposals. */
export class SpeciesTuning {
  /** Per species: mean, sd. */
  readonly moments: Float32Array;
  private readonly leastSd: Float64Array;

  /** A rate is known no better than a Poisson mean from its `reads`; the floor is half of that. */
  constructor(means: Float32Array, reads: Float64Array) {
    this.moments = new Float32Array(2 * means.length).fill(1);
    means.forEach((value, l) => (this.moments[2 * l] = value));
    this.leastSd = reads.map((count) => 0.5 / Math.sqrt(count));
  }

  /** Mixes in the given chains' rates, with the given weight in all. */
  learn(logRates: readonly Float32Array[], logTilts: readonly number[], weight: number): void {
    const { moments, leastSd } = this;
    const share = weight / logRates.length;
    for (let l = 0; l < leastSd.length; l++) {
      let drift = 0;
      let squares = (1 - weight) * moments[2 * l + 1] ** 2;
      for (let c = 0; c < logRates.length; c++) {
        const deviation = logRates[c][l] + logTilts[c] - moments[2 * l];
        drift += share * deviation;
        squares += share * deviation * deviation;
      }
      moments[2 * l] += drift;
      moments[2 * l + 1] = Math.max(Math.sqrt(Math.max(squares - drift * drift, 0)), leastSd[l]);
    }
  }
}
