import type { UnseenSpecies } from '../model/unseen-species.js';
import { sum } from '../numeric/summary.js';
import { Categories } from '../random/categories.js';
import { Stream } from '../random/stream.js';
import { BlockDrawBuilder } from './block-draws.js';
import { STREAMS, type BlockDraw, type ScaledDraw } from './kernels/rates.js';

/** A block of species that stand for all that the table lacks. */
export interface UnseenSample {
  logRates: Float32Array;
  logCopies: Float32Array;
  drawn: BlockDraw;
}

/** Dropped species, thinned to half of the rows, and silent ones in proportion to their rates. */
export function sampleOf(given: ScaledDraw, species: UnseenSpecies, rows: number): UnseenSample {
  const stream = new Stream(given.seed, STREAMS.unseenSample, 0, given.index);
  const { rates } = given.community.grid;
  const builder = new BlockDrawBuilder(given.community);
  const [logRates, logCopies] = [new Float32Array(rows), new Float32Array(rows)];
  // They come in random order.
  const dropped = species.dropped.slice(0, rows >> 1);
  dropped.forEach(({ logGlobal, cells }, row) => {
    builder.addRow(cells);
    logRates[row] = logGlobal;
    logCopies[row] = Math.log(species.dropped.length / dropped.length);
  });
  const masses = Array.from(species.silent, (weight, node) => weight * rates[node]);
  const nodes = new Categories(masses);
  const logMassPerRow = Math.log(sum(masses) / (rows - dropped.length));
  for (let row = dropped.length; row < rows; row++) {
    builder.addRow([]);
    logRates[row] = Math.log(rates[nodes.draw(stream)]);
    logCopies[row] = logMassPerRow - logRates[row];
  }
  return { logRates, logCopies, drawn: builder.build() };
}
