import { InputError } from '../common/errors.js';
import { metadataColumn } from './columns.js';
import { indicesWhere, pickFromAxis, type Axis, type Counts } from './matrix.js';
import { likelyCause } from './mismatch.js';
import type { Remarks } from './remarks.js';
import { columnSizes, columnSums, selectRows, transpose } from './sparse.js';
import { cleanText, cleanValue } from './text/grid.js';
import { counted, quote, quoteList, withCommas } from '../common/wording.js';

function keepSamples(counts: Counts, kept: number[]): Counts {
  const { features, samples, cells } = counts;
  if (kept.length === samples.ids.length) return counts;
  const bySample = selectRows(transpose(cells, samples.ids.length), kept);
  return {
    features,
    samples: pickFromAxis(samples, kept),
    cells: transpose(bySample, features.ids.length),
  };
}

export function withoutEmptySamples(counts: Counts, place: string, remarks: Remarks): Counts {
  const { ids } = counts.samples;
  const sizes = columnSizes(counts.cells, ids.length);
  const empty = ids.filter((_, sample) => sizes[sample] === 0);
  if (empty.length === ids.length) {
    throw new InputError(
      `${place} is empty: ${ids.length === 0 ? 'it has no samples' : `there are no reads in ${quoteList(ids)}`}. ` +
        'Check the filters that were applied to it.',
    );
  }
  if (empty.length > 0) {
    remarks.warn(
      `Left out ${counted(empty.length, 'sample')} without reads: ${quoteList(empty, 1000)}.`,
    );
  }
  return keepSamples(counts, indicesWhere(sizes, Boolean));
}

/** Keeps the samples with at least `least` reads. */
export function deepSamples(counts: Counts, least: number, remarks: Remarks): Counts {
  const { ids } = counts.samples;
  const depths = columnSums(counts.cells, ids.length);
  const shallow = ids.filter((_, sample) => depths[sample] < least);
  if (shallow.length === ids.length) {
    const most = depths.reduce((a, b) => Math.max(a, b));
    throw new InputError(
      `--min-depth ${least} leaves no sample: the deepest has ${counted(most, 'read')}. Lower it.`,
    );
  }
  const depth = `fewer than ${counted(least, 'read')}`;
  remarks.note(
    shallow.length === 0
      ? `No sample has ${depth}, so --min-depth left none out.`
      : `Left out ${withCommas(shallow.length)} of ${counted(ids.length, 'sample')} with ${depth}, ` +
          `as --min-depth says: ${quoteList(shallow, 1000)}.`,
  );
  return keepSamples(
    counts,
    indicesWhere(depths, (reads) => reads >= least),
  );
}

/** Keeps the samples with these IDs, in the table's order. */
export function namedSamples(counts: Counts, names: string[], remarks: Remarks): Counts {
  const { ids } = counts.samples;
  const wanted = new Set(names.map(cleanText).filter(Boolean));
  const known = new Set(ids);
  const unknown = [...wanted].filter((id) => !known.has(id));
  if (unknown.length > 0 || wanted.size === 0) {
    const cause = likelyCause(unknown, ids);
    throw new InputError(
      `--samples: the table has no sample ${quoteList(unknown) || '""'}. Its samples are ` +
        `${quoteList(ids)}.${cause ? ` Likely cause: ${cause}` : ''}`,
    );
  }
  remarks.note(`Kept ${wanted.size} of ${counted(ids.length, 'sample')}, as --samples says.`);
  return keepSamples(
    counts,
    indicesWhere(ids, (id) => wanted.has(id)),
  );
}

interface Condition {
  values: string[];
  value: string;
  negated: boolean;
}

function parseCondition(text: string, samples: Axis): Condition {
  const [, name, operator, written] = /^(.+?)(!=|==?)(.*)$/s.exec(text) ?? [];
  if (name === undefined) {
    throw new InputError(`--where ${quote(text)}: write COLUMN=VALUE or COLUMN!=VALUE.`);
  }
  const values = metadataColumn(
    { metadata: { columns: samples.annotations } },
    cleanText(name),
    '--where',
  );
  const literal = cleanText(written);
  const value = values.includes(literal) ? literal : cleanValue(literal);
  if (value !== '' && !values.includes(value)) {
    throw new InputError(
      `--where: no sample has ${quote(value)} in the column ${quote(name)}. ` +
        `Its values are ${quoteList([...new Set(values)], 20)}.`,
    );
  }
  return { values, value, negated: operator === '!=' };
}

/** Keeps the samples that meet all conditions; several `=` on one column are alternatives. */
export function samplesWhere(counts: Counts, texts: string[], remarks: Remarks): Counts {
  const { ids } = counts.samples;
  const conditions = texts.map((text) => parseCondition(text, counts.samples));
  const holds = ({ values, value, negated }: Condition, sample: number) =>
    negated
      ? values[sample] !== value
      : conditions.some(
          (other) => !other.negated && other.values === values && other.value === values[sample],
        );
  const kept = indicesWhere(ids, (_, sample) => conditions.every((one) => holds(one, sample)));
  if (kept.length === 0) {
    throw new InputError(
      `--where: no sample meets all of ${quoteList(texts)}. Loosen the conditions.`,
    );
  }
  remarks.note(
    `Kept ${kept.length} of ${counted(ids.length, 'sample')}, where ${quoteList(texts)}.`,
  );
  return keepSamples(counts, kept);
}
