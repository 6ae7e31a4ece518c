import { availableMemory } from '../device/compute.js';
import { InputError } from '../common/errors.js';
import { Stream } from '../random/stream.js';
import type { CountTable } from '../table/types.js';
import { counted } from '../common/wording.js';
import { USE } from '../random/purposes.js';
import { factorBytes, stateLayout } from './layout.js';
import type { Rows } from './rows.js';
import type { EffectsSettings } from './types.js';

/** A batch's draws are held until it ends, so batches bound the memory whatever the table's size. */
const BATCH = { bytes: 400e6, fewest: 256, most: 4096 };
/** The default limit of one storage binding, which must hold a batch's cells or factors. */
const BINDING_BYTES = 2 ** 27;

function prevalence({ cells }: CountTable, feature: number): number {
  return cells.start[feature + 1] - cells.start[feature];
}

/** The features that vary enough for a regression. */
export function chooseSpecies(table: CountTable, { family, minSamples }: EffectsSettings) {
  const samples = table.sampleIds.length;
  const most = family === 'presence' ? samples - minSamples : samples;
  const chosen = [...table.featureIds.keys()].filter((feature) => {
    const seen = prevalence(table, feature);
    return seen >= minSamples && seen <= most;
  });
  if (chosen.length > 0) return chosen;
  throw new InputError(
    `No species is present in ${minSamples} or more of the ${counted(samples, 'sample')}` +
      `${family === 'presence' ? ' and absent from as many' : ''}. Lower --min-samples.`,
  );
}

/** Splits the species at random, so that the first batch, which learns the priors, is a fair sample. */
export function planBatches(
  species: readonly number[],
  rows: Rows,
  { chains, draws, seed }: EffectsSettings,
): number[][] {
  const bytesEach = 4 * stateLayout(rows.size).floats * chains * draws;
  const affordable = Math.max(BATCH.fewest, BATCH.bytes / bytesEach);
  const largestBuffer = Math.max(8 * rows.samples, chains * factorBytes(rows.size));
  const size = Math.floor(Math.min(BATCH.most, affordable, BINDING_BYTES / largestBuffer));
  const bytes = Math.min(size, species.length) * bytesEach;
  if (bytes > availableMemory()) {
    throw new InputError(
      `The draws would need ${(bytes / 1e9).toFixed(1)} GB at once, more than is free. Lower ` +
        '--chains or --draws; a higher --thin gives the same precision in less memory.',
    );
  }
  const stream = new Stream(seed, USE.effectsOrder);
  const keys = new Map(species.map((feature) => [feature, stream.uniform()]));
  const shuffled = [...keys].sort((a, b) => a[1] - b[1]).map(([feature]) => feature);
  return Array.from({ length: Math.ceil(species.length / size) }, (_, batch) =>
    shuffled.slice(batch * size, (batch + 1) * size),
  );
}
