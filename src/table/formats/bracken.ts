import { indicesWhere, type Matrix } from '../matrix.js';
import type { Headed } from '../text/header.js';
import { readPlanned, type WideReading } from './wide.js';

const SUFFIX = /[_ ]num$/i;
const SINGLE_SAMPLE = 'new_est_reads';

const spelling = (name: string) => name.toLowerCase().replaceAll(' ', '_');
const holdsCounts = (name: string) => SUFFIX.test(name) || spelling(name) === SINGLE_SAMPLE;

export function isBracken(table: Headed): boolean {
  const counts = table.names.find(holdsCounts);
  if (counts === undefined) return false;
  const marks = ['taxonomy_lvl', `${spelling(counts.replace(SUFFIX, ''))}_frac`];
  return table.names.some((name) => marks.includes(spelling(name)));
}

/** Bracken's combined output, with `_num` and `_frac` per sample, or its output for one sample. */
export function readBracken(headed: Headed, reading: WideReading): Matrix {
  const names = headed.names.map(spelling);
  const table = { ...headed, names };
  const counts = indicesWhere(names, holdsCounts);
  const plan = {
    id: Math.max(0, names.indexOf('name')),
    counts,
    countIds: counts.map((column) => headed.names[column].replace(SUFFIX, '')),
    annotations: indicesWhere(names, (name) => name === 'taxonomy_lvl'),
    totals: [],
  };
  const taken = names.includes(SINGLE_SAMPLE) ? `${SINGLE_SAMPLE} column` : '_num columns';
  reading.remarks.note(`Took the counts from the ${taken}; Bracken's fractions are not used.`);
  const orientation = { samplesAs: 'columns', reason: 'as in every Bracken table' } as const;
  return { ...readPlanned(table, plan, reading), format: 'bracken', orientation };
}
