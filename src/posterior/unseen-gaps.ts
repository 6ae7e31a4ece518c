// What the species that the table lacks add to a Bray-Curtis distance: the two groups' masses, less
// twice the part that they share. That part is small and has no closed form. It is measured now and
// then on a weighted sample of the species, as a fraction of the masses' geometric mean.
import { logTotal } from './group-sums.js';
import {
  pairCount,
  STREAMS,
  type Block,
  type RateDraw,
  type ScaledDraw,
  type SharesAndRates,
} from './kernels/rates.js';
import type { Unseen } from './unseen.js';

/** A sample costs about as much as a draw of the table. */
export const DRAWS_PER_SAMPLE = 40;
const KINDS = ['shares', 'rates'] as const;

/** Draws a block, adds its gaps to `into`, and gives each group's Σ y. */
export type BlockGaps = (block: Block, given: RateDraw, into: SharesAndRates) => Promise<number[]>;

function forEachPair(values: Float64Array, visit: (x: number, y: number, pair: number) => void) {
  for (let j = 0, pair = 0; j < values.length; j++) {
    for (let k = j + 1; k < values.length; k++) visit(values[j], values[k], pair++);
  }
}

export function noGaps(groups: number): SharesAndRates {
  const pairs = pairCount(groups);
  return { shares: new Float64Array(pairs), rates: new Float64Array(pairs) };
}

export class UnseenGaps {
  /** Summed over the samples so far: Σ min(x, y), and the geometric mean of the masses. */
  private readonly shared: SharesAndRates;
  private readonly masses: SharesAndRates;

  constructor(private readonly groups: number) {
    this.shared = noGaps(groups);
    this.masses = noGaps(groups);
  }

  async add(
    given: ScaledDraw,
    unseen: Unseen,
    scales: SharesAndRates,
    into: SharesAndRates,
    gapsOf: BlockGaps,
  ) {
    await this.measure(given, unseen, scales, gapsOf);
    const totals = unseen.sums.map((sums) => Math.exp(logTotal(sums)));
    for (const kind of KINDS) {
      const [shared, masses] = [this.shared[kind], this.masses[kind]];
      forEachPair(
        scales[kind].map((scale, j) => scale * totals[j]),
        (x, y, pair) => {
          const fraction = shared[pair] > 0 ? shared[pair] / masses[pair] : 0;
          into[kind][pair] += x + y - 2 * Math.min(fraction * Math.sqrt(x * y), x, y);
        },
      );
    }
  }

  private async measure(
    given: ScaledDraw,
    unseen: Unseen,
    scales: SharesAndRates,
    gapsOf: BlockGaps,
  ) {
    if (!unseen.sample) return;
    const { logRates, logCopies, drawn } = unseen.sample;
    const none = new Uint32Array();
    const cells = { start: new Uint32Array(logRates.length + 1), column: none, count: none };
    const block = { features: Uint32Array.from(logRates.keys()), cells };
    const sampled = {
      ...given,
      purpose: STREAMS.unseenRates,
      logRates,
      logCopies,
      ofBlock: () => drawn,
    };
    const gaps = noGaps(this.groups);
    const totals = await gapsOf(block, sampled, gaps);
    for (const kind of KINDS) {
      forEachPair(
        scales[kind].map((scale, j) => scale * totals[j]),
        (x, y, pair) => {
          this.shared[kind][pair] += (x + y - gaps[kind][pair]) / 2;
        },
      );
      forEachPair(
        scales[kind].map((scale, j) => scale * unseen.expected[j]),
        (x, y, pair) => {
          this.masses[kind][pair] += Math.sqrt(x * y);
        },
      );
    }
  }
}
