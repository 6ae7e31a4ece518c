import { InputError } from '../common/errors.js';
import { assembleStudy } from './assemble.js';
import { inCanonicalOrder } from './canonical.js';
import { CountCollector } from './collector.js';
import { checkIds } from './ids.js';
import { checkLimit } from './limits.js';
import type { Axis } from './matrix.js';
import { Remarks } from './remarks.js';
import { withoutEmptySamples } from './subset.js';
import { cleanText, cleanValue } from './text/grid.js';
import type { Study } from './types.js';
import { printable, quote } from '../common/wording.js';

type Label = string | number | boolean | null | undefined;

export interface StudyData {
  /** One array per feature, with one count per sample. */
  counts: readonly ArrayLike<number>[];
  /** By default feature1, feature2, … */
  featureIds?: readonly string[];
  /** By default sample1, sample2, … */
  sampleIds?: readonly string[];
  /** One lineage per feature, ranks separated by semicolons. */
  taxonomy?: readonly string[];
  /** Columns by name, each with one value per sample. */
  metadata?: Record<string, readonly Label[]>;
  /** Shown where a file's name would be. */
  name?: string;
}

function checkLength(values: ArrayLike<unknown>, size: number, what: string, noun: string): void {
  if (typeof values === 'object' && values?.length === size) return;
  throw new InputError(`${what} must be an array of ${size} values, one per ${noun}.`);
}

function makeAxis(
  noun: 'feature' | 'sample',
  size: number,
  given: readonly string[] | undefined,
  columns: Record<string, readonly Label[]>,
): Axis {
  checkLimit(`${noun}s`, size, 'counts');
  if (given) checkLength(given, size, `${noun}Ids`, noun);
  const ids = Array.from({ length: size }, (_, i) =>
    given ? cleanText(String(given[i] ?? '')) : `${noun}${i + 1}`,
  );
  checkIds(ids, `${noun}Ids`, (index) => `index ${index}`);
  const annotations = Object.entries(columns).map(([name, values]) => {
    checkLength(values, size, quote(name), noun);
    return { name, values: Array.from(values, (value) => cleanValue(String(value ?? ''))) };
  });
  return { ids, annotations };
}

/** A study from counts in memory, checked, trimmed and sorted just as `readStudy` does for a file. */
export function createStudy(data: StudyData): Study {
  const { counts, taxonomy, name = 'counts' } = data;
  if (!Array.isArray(counts) || !(counts[0]?.length > 0)) {
    throw new InputError('counts must hold one array per feature, with one count per sample.');
  }
  const place = printable(name);
  const features = makeAxis(
    'feature',
    counts.length,
    data.featureIds,
    taxonomy ? { taxonomy } : {},
  );
  const samples = makeAxis('sample', counts[0].length, data.sampleIds, data.metadata ?? {});
  const collector = new CountCollector(place, (row, column) => `counts[${row}][${column}]`);
  for (const [row, values] of counts.entries()) {
    checkLength(values, samples.ids.length, `counts[${row}]`, 'sample');
    for (let column = 0; column < values.length; column++) {
      collector.add(row, column, typeof values[column] === 'number' ? values[column] : NaN);
    }
  }
  const cells = collector.finish(features.ids.length, samples.ids.length);
  const remarks = new Remarks();
  const filled = withoutEmptySamples({ features, samples, cells }, place, remarks);
  return assembleStudy(inCanonicalOrder(filled), { name, format: 'memory', sha256: '' }, remarks);
}
