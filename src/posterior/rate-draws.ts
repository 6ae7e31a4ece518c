// What each draw of the local rates is conditioned on, and the part of it that the host makes.
import { logWeightPerRate } from '../model/cell-draws.js';
import { Community } from '../model/community.js';
import { Stream } from '../random/stream.js';
import type { KeptDraw, Run } from '../run/types.js';
import { drawBlock } from './block-draws.js';
import type { Job } from './jobs.js';
import { STREAMS, type Block, type BlockDraw, type ScaledDraw } from './kernels/rates.js';
import { drawUnseen, type Unseen } from './unseen.js';
import { DRAWS_PER_SAMPLE } from './unseen-gaps.js';

/** The kept draw behind draw `index` of `draws`: evenly spread, or in turn if there are too few. */
export function keptDraw({ kept }: Run, index: number, draws: number): KeptDraw {
  return kept[
    draws > kept.length ? index % kept.length : Math.floor((index * kept.length) / draws)
  ];
}

export function rateDraw(run: Run, kept: KeptDraw, seed: number, index: number): ScaledDraw {
  const { exposure } = run.counts;
  const levies = kept.hyperparameters.groups;
  const community = new Community(run.counts, kept);
  const { shape, kappas, layout } = community;
  const ofBlock = (block: Pick<Block, 'features'>) =>
    drawBlock(new Stream(seed, STREAMS.droppedCells, 0, index), community, block);
  return {
    seed,
    index,
    community,
    habitats: shape < Infinity ? { shape, kappas, ofGroup: layout.habitatOf } : undefined,
    ofBlock: community.isPlain ? undefined : ofBlock,
    logRates: kept.logRates,
    groups: levies.map((levy, j) => ({
      alpha: levy.alpha,
      logWeightPerRate: logWeightPerRate(levy, exposure[j]),
    })),
    logScales: levies.map(({ zeta }, j) => Math.log(zeta + exposure[j])),
  };
}

/** What is wanted of the species that the table lacks: their sums, and perhaps their part in distances. */
export interface UnseenWanted {
  orders: readonly number[];
  distances: boolean;
}

interface HostSetup {
  seed: number;
  /** The features of each block of the table, and the rows that a block has room for. */
  blocks: Uint32Array[];
  rows: number;
  unseen?: UnseenWanted;
}

export const hostDrawJob: Job<
  HostSetup,
  { kept: KeptDraw; index: number },
  { blocks?: BlockDraw[]; unseen?: Unseen }
> = {
  name: 'local rates',
  open:
    (run, { seed, blocks, rows, unseen }) =>
    ({ kept, index }) => {
      const given = rateDraw(run, kept, seed, index);
      const { ofBlock } = given;
      const sampled = unseen?.distances && index % DRAWS_PER_SAMPLE === 0;
      return {
        blocks: ofBlock && blocks.map((features) => ofBlock({ features })),
        unseen: unseen && drawUnseen(given, unseen.orders, sampled ? rows : 0),
      };
    },
};
