import { InputError } from '../common/errors.js';
import { pacer } from '../common/pace.js';
import type { TaskOptions } from '../common/progress.js';
import { DEFAULT_SEED, PURPOSE, Stream } from '../random/stream.js';
import type { KeptDraw, Run } from '../run/types.js';
import { counted } from '../common/wording.js';
import { isPlain } from './outlook.js';

/** Each use has its own numbers, so that asking for one result never changes another. */
const USES = [
  'split',
  'clusters',
  'forecast',
  'newGroup',
  'donor',
  'timesSeen',
  'curves',
  'entropy',
  'richness',
  'future',
  'replicate',
  'heldOut',
  'newSpecies',
  'singletons',
  'filter',
  'rarefy',
  'moreSamples',
  'heldOutSamples',
] as const;

/** Forecasts of a count are repeated within draws until there are this many values. */
const PREDICTIVE_VALUES = 4000;

/** Visits to groups that `poolDraws` may take. */
const POOL_BUDGET = 4000;
const FEWEST_POOL_DRAWS = 50;

export function streamFor(use: (typeof USES)[number], seed = DEFAULT_SEED, draw?: KeptDraw) {
  return new Stream(seed, PURPOSE.predict + USES.indexOf(use), draw?.chain, draw?.draw);
}

/** `wanted` draws, or all if there are fewer, evenly spread over the kept ones. */
export function spreadDraws({ kept }: Run, wanted: number): KeptDraw[] {
  if (kept.length < 2) {
    throw new InputError(
      `The run kept ${counted(kept.length, 'draw')} of the species rates, and an interval needs ` +
        'more. Fit again with larger --draws and --keep.',
    );
  }
  const size = Math.min(Math.floor(wanted), kept.length);
  return Array.from({ length: size }, (_, i) => kept[Math.floor(((i + 0.5) * kept.length) / size)]);
}

/** The draws for a figure of the whole pool: all where it has a closed form. */
export function poolDraws(run: Run): KeptDraw[] {
  if (isPlain(run) || run.kept.length <= FEWEST_POOL_DRAWS) return run.kept;
  return spreadDraws(run, Math.max(FEWEST_POOL_DRAWS, POOL_BUDGET / run.counts.groupNames.length));
}

/** Says why fewer draws were used than the run kept, unless the user chose so. */
export function drawsNote(run: Run, used: number, asked?: number): string[] {
  const kept = run.kept.length;
  if (asked !== undefined && asked > kept)
    return [`The run kept only ${kept} draws; all are used.`];
  if (asked !== undefined || used === kept) return [];
  return [
    `For a table of this size ${used} of the ${kept} kept draws are used; --draws sets more.`,
  ];
}

export function repeatsPerDraw(draws: number): number {
  return Math.ceil(PREDICTIVE_VALUES / draws);
}

export async function forEachDraw(
  draws: readonly KeptDraw[],
  stage: string,
  options: TaskOptions,
  visit: (draw: KeptDraw) => void,
): Promise<void> {
  const pace = pacer(options, stage, draws.length);
  for (const [index, draw] of draws.entries()) {
    visit(draw);
    await pace(index + 1);
  }
}
