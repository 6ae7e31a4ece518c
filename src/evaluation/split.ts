import { InputError } from '../common/errors.js';
import { checkRules } from '../common/option-rules.js';
import { counted, printable, quoteList } from '../common/wording.js';
import { streamFor } from '../forecast/draws.js';
import { DRAW_RULES, fraction as fractionRule } from '../forecast/options.js';
import { drawUnits, filterOf, type Filter } from '../posterior/depth/filter.js';
import { DEFAULT_SEED, type Stream } from '../random/stream.js';
import { binomial } from '../random/variates.js';
import type { Run } from '../run/types.js';
import { rowSums } from '../table/sparse.js';
import type { SparseCounts, Study } from '../table/types.js';
import { withCounts } from './with-counts.js';

export interface SplitOptions {
  /** The chance that a read goes to the training table. Default 0.5. */
  fraction?: number;
  seed?: number;
}

function partOf(whole: Study, count: Uint32Array, part: string, how: string): Study {
  if (count.every((reads) => reads === 0)) {
    throw new InputError(
      `No read of ${printable(whole.source.name)} went to the ${part} table. Choose a fraction nearer to 0.5.`,
    );
  }
  const note = `These are the ${part} reads of a split with ${how}.`;
  const { study, empty } = withCounts(whole, count, `${part} reads`, note);
  const lost = `Left out of the ${part} table, where they have no reads: ${counted(empty.length, 'sample')} (${quoteList(empty)}).`;
  return { ...study, warnings: empty.length > 0 ? [lost] : [] };
}

/** Sets to 0 the counts of `thinned` that the pipeline would have dropped. */
function refilter(cells: SparseCounts, thinned: Uint32Array, filter: Filter, stream: Stream): void {
  const { start, thresholds } = drawUnits(stream, cells, filter);
  rowSums({ ...cells, start, count: thinned }).forEach((left, unit) => {
    if (left < thresholds[unit]) thinned.fill(0, start[unit], start[unit + 1]);
  });
}

/** The table that the pipeline would have given of some samples alone. */
export function someSamples(
  given: Study,
  keeps: (sample: number) => boolean,
  filter: Filter | undefined,
  stream: Stream,
): Study {
  const study = { ...given, table: given.strains?.table ?? given.table };
  const { cells } = study.table;
  const count = cells.count.map((reads, cell) => (keeps(cells.column[cell]) ? reads : 0));
  if (filter) refilter(cells, count, filter, stream);
  return withCounts(study, count, 'some samples', 'The other samples are held out.').study;
}

/** With a filter, the training table is filtered again, and the test table is the rest. */
export function splitStudy(given: Study, filter: Filter | undefined, options: SplitOptions) {
  checkRules({ fraction: fractionRule, seed: DRAW_RULES.seed }, options);
  const { fraction = 0.5, seed = DEFAULT_SEED } = options;
  const study = { ...given, table: given.strains?.table ?? given.table };
  const { cells } = study.table;
  const stream = streamFor('split', seed);
  const train = cells.count.map((reads, cell) => binomial(stream.seek(cell), reads, fraction));
  if (filter) refilter(cells, train, filter, streamFor('filter', seed));
  const test = cells.count.map((reads, cell) => reads - train[cell]);
  const how = `fraction ${fraction} and seed ${seed}${filter ? ', filtered again by the curve of detection' : ''}`;
  return { train: partOf(study, train, 'training', how), test: partOf(study, test, 'test', how) };
}

/**
 * Sends each read to the training table with chance `fraction`, and otherwise to the test table.
 * Given a run with a curve of detection, the training table is the one that the pipeline would
 * have reported from those reads, and the test table is what the whole table adds to it.
 */
export function split(
  given: Study | Run,
  options: SplitOptions = {},
): { train: Study; test: Study } {
  return 'study' in given
    ? splitStudy(given.study, filterOf(given.kept), options)
    : splitStudy(given, undefined, options);
}
