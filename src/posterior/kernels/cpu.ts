// The twin of the habitat-rates, local-rates, rate-sums and rate-distances kernels.

import {
  blockDraw,
  STREAMS,
  SUM,
  SUM_FIELDS,
  type Block,
  type GivenRates,
  type RateDraw,
  type RateKernels,
  type SharesAndRates,
} from './rates.js';
import { drawLogHabitatRate } from '../../model/cell-draws.js';
import { Stream } from '../../random/stream.js';
import { logTiltedStable } from '../../random/tilted-stable.js';
import { denseRow } from '../../table/sparse.js';

const MOST_CELLS = 2 ** 25;

/** Species whose scaled rates stay in the processor's cache while all pairs are summed. */
const SPAN = 256;

function sumOfGaps(values: Float64Array, first: number, second: number, length: number): number {
  let sum = 0;
  for (let i = 0; i < length; i++) sum += Math.abs(values[first + i] - values[second + i]);
  return sum;
}

/** log H of one row in each habitat. */
function habitatRates(
  stream: Stream,
  given: RateDraw,
  feature: number,
  known: GivenRates,
  row: number,
) {
  const logGlobal = given.logRates[feature];
  if (!given.habitats) return [logGlobal];
  const { shape, kappas } = given.habitats;
  const logRates = kappas.map(() => NaN);
  for (let at = known.start[row]; at < known.start[row + 1]; at++) {
    logRates[known.habitat[at]] = known.logRate[at];
  }
  return logRates.map((logRate, k) =>
    Number.isNaN(logRate)
      ? drawLogHabitatRate(
          stream.seek(feature, given.groups.length + k),
          shape,
          logGlobal,
          kappas[k],
        )
      : logRate,
  );
}

export class CpuRateKernels implements RateKernels {
  readonly capacity: number;
  private readonly logRates: Float32Array;
  private readonly seen: Uint8Array;
  private species = 0;

  constructor(
    species: number,
    private readonly groups: number,
  ) {
    this.capacity = Math.min(species, Math.floor(MOST_CELLS / groups));
    this.logRates = new Float32Array(this.capacity * groups);
    this.seen = new Uint8Array(this.capacity * groups);
  }

  draw(block: Block, given: RateDraw): void {
    const { features, cells } = block;
    const { dropped, givenRates } = blockDraw(block, given);
    const stream = new Stream(given.seed, given.purpose ?? STREAMS.localRates, 0, given.index);
    const habitatOf = given.habitats?.ofGroup ?? new Uint32Array(this.groups);
    this.species = features.length;
    for (let row = 0, slot = 0; row < features.length; row++) {
      const counts = denseRow(cells, row, this.groups);
      for (let group = 0; group < this.groups; group++) {
        this.seen[slot + group] = counts[group] > 0 ? 1 : 0;
      }
      for (let cell = dropped.start[row]; cell < dropped.start[row + 1]; cell++) {
        counts[dropped.column[cell]] = dropped.count[cell];
      }
      const logRates = habitatRates(stream, given, features[row], givenRates, row);
      const logCopies = given.logCopies?.[features[row]] ?? 0;
      for (let group = 0; group < this.groups; group++, slot++) {
        const { alpha, logWeightPerRate } = given.groups[group];
        const logWeight = logRates[habitatOf[group]] + logWeightPerRate;
        stream.seek(features[row], group);
        const logRate = logTiltedStable(stream, alpha, logWeight, counts[group]);
        this.logRates[slot] = Math.max(logRate + logCopies, -1e20);
      }
    }
  }

  async read(): Promise<Float32Array> {
    return this.logRates.slice(0, this.species * this.groups);
  }

  async sums(orders: readonly number[]): Promise<Float64Array> {
    const { groups, logRates, seen } = this;
    const end = this.species * groups;
    const records = new Float64Array(groups * SUM_FIELDS);
    const peaks = new Float64Array(groups).fill(-Infinity);
    for (let slot = 0; slot < end; slot++) {
      peaks[slot % groups] = Math.max(peaks[slot % groups], logRates[slot]);
    }
    for (let slot = 0; slot < end; slot++) {
      const at = (slot % groups) * SUM_FIELDS;
      const below = logRates[slot] - peaks[slot % groups];
      const relative = Math.exp(below);
      records[at + SUM.total] += relative;
      records[at + SUM.weightedLog] += relative * below;
      records[at + SUM.squares] += relative * relative;
      if (!seen[slot]) records[at + SUM.unseen] += relative;
      for (let i = 0; i < orders.length; i++) {
        records[at + SUM.powers + i] += Math.exp(orders[i] * below);
      }
    }
    peaks.forEach((peak, group) => (records[group * SUM_FIELDS + SUM.peak] = peak));
    return records;
  }

  async addDistances(scales: SharesAndRates, into: SharesAndRates): Promise<void> {
    const { groups, logRates, species } = this;
    const shares = new Float64Array(groups * SPAN);
    const rates = new Float64Array(groups * SPAN);
    for (let first = 0; first < species; first += SPAN) {
      const length = Math.min(SPAN, species - first);
      for (let i = 0; i < length; i++) {
        for (let j = 0; j < groups; j++) {
          const value = Math.exp(logRates[(first + i) * groups + j]);
          shares[j * SPAN + i] = value * scales.shares[j];
          rates[j * SPAN + i] = value * scales.rates[j];
        }
      }
      for (let j = 0, pair = 0; j < groups; j++) {
        for (let k = j + 1; k < groups; k++, pair++) {
          into.shares[pair] += sumOfGaps(shares, j * SPAN, k * SPAN, length);
          into.rates[pair] += sumOfGaps(rates, j * SPAN, k * SPAN, length);
        }
      }
    }
  }

  dispose(): void {}
}
