// The same raw reads, denoised at several depths: does Shannon's entropy move with the depth?
import { mean, sum } from '../../src/numeric/summary.js';
import type { AlphaDiversity } from '../../src/posterior/types.js';
import { Stream } from '../../src/random/stream.js';
import type { Run } from '../../src/run/types.js';
import { createStudy } from '../../src/table/create.js';
import { denseRow, rowSums, transpose } from '../../src/table/sparse.js';
import type { Study } from '../../src/table/types.js';
import { percent, type Context, type Row, type Section } from './context.js';

const STUDIES = ['mouse', 'human', 'mouse-pooled'];
const DEPTHS = ['050', '025', '010'];
/** Each split is fitted both ways round, so that the samples' own differences cancel. */
const SPLITS = 3;

/** A sample's counts by feature. */
export type Sample = Map<string, number>;

export function samplesOf({ table }: Study): Sample[] {
  const bySample = transpose(table.cells, table.sampleIds.length);
  return table.sampleIds.map((_, j) => {
    const counts = denseRow(bySample, j, table.featureIds.length);
    return new Map(table.featureIds.map((id, l) => [id, counts[l]]));
  });
}

async function studyOf(samples: Sample[]): Promise<Study> {
  const featureIds = [...new Set(samples.flatMap((sample) => [...sample.keys()]))];
  const counts = featureIds.map((id) => samples.map((sample) => sample.get(id) ?? 0));
  const sampleIds = samples.map((_, j) => `S${String(j).padStart(2, '0')}`);
  return createStudy({ counts, featureIds, sampleIds });
}

export async function shannon(context: Context, run: Run): Promise<AlphaDiversity[]> {
  const { alpha } = await context.diversity(run, { beta: false, draws: 200 });
  return alpha.filter(({ measure }) => measure === 'shannon');
}

function signed(value: number): string {
  return `${value > 0 ? '+' : ''}${value.toFixed(3)}`;
}

/** The first `size` of the items in a random order. */
export function choose<T>(stream: Stream, items: T[], size: number): T[] {
  for (let i = 0; i < size; i++) {
    const other = i + Math.floor(stream.uniform() * (items.length - i));
    [items[i], items[other]] = [items[other], items[i]];
  }
  return items.slice(0, size);
}

export const drift: Section = async (context) => {
  const rows: Row[] = [];
  for (const study of STUDIES) {
    const tables = context.chosen(DEPTHS.map((depth) => `${study}-${depth}`));
    if (tables.length === 0) continue;
    const full = await shannon(context, await context.run(`${study}-100`));
    for (const table of tables) {
      const part = await shannon(context, await context.run(table));
      const [plain, ours] = (['observed', 'mean'] as const).map((value) =>
        part.map((row, j) => row[value] - full[j][value]),
      );
      const spread = (gaps: number[]) => Math.sqrt(mean(gaps.map((gap) => gap * gap))).toFixed(3);
      rows.push({
        table,
        'mean, counts': signed(mean(plain)),
        'mean, phibp': signed(mean(ours)),
        ratio: percent(Math.abs(mean(ours) / mean(plain))),
        'root mean square, counts': spread(plain),
        'root mean square, phibp': spread(ours),
      });
    }
  }
  return { 'Shannon less its value from all the reads': rows };
};

export const mixedDepths: Section = async (context) => {
  const rows: Row[] = [];
  for (const study of context.chosen(['mouse'])) {
    const [shallow, deep] = [
      await context.study(`${study}-025`),
      await context.study(`${study}-100`),
    ].map(samplesOf);
    const gaps: { observed: number; mean: number }[] = [];
    for (let split = 0; split < 2 * SPLITS; split++) {
      const half = choose(new Stream(split >> 1, 0), [...deep.keys()], deep.length >> 1);
      const isShallow = (j: number) => half.includes(j) === (split % 2 === 0);
      const mixed = () => studyOf(deep.map((sample, j) => (isShallow(j) ? shallow[j] : sample)));
      const found = await shannon(context, await context.run(`${study}-mixed-${split}`, {}, mixed));
      const gap = (value: 'observed' | 'mean') =>
        mean(found.filter((_, j) => isShallow(j)).map((row) => row[value])) -
        mean(found.filter((_, j) => !isShallow(j)).map((row) => row[value]));
      gaps.push({ observed: gap('observed'), mean: gap('mean') });
    }
    rows.push({
      table: study,
      splits: gaps.length,
      counts: signed(mean(gaps.map((gap) => gap.observed))),
      phibp: signed(mean(gaps.map((gap) => gap.mean))),
    });
  }
  return { 'Shannon of samples with a quarter of their reads, less that of the others': rows };
};

/** A sample with no rare species must not be given the others' rare species. */
export const mockCommunity: Section = async (context) => {
  const rows: Row[] = [];
  const sizes: Record<string, number> = {
    'mouse-100': 20,
    'human-100': 20,
    'global-patterns-1000': 3,
  };
  for (const table of context.chosen(Object.keys(sizes))) {
    const study = await context.study(table);
    const { cells, featureIds, sampleIds } = study.table;
    const totals = rowSums(cells);
    const common = [...totals.keys()].sort((a, b) => totals[b] - totals[a]).slice(0, sizes[table]);
    const reads = Math.round(sum(totals) / sampleIds.length / common.length);
    const mock = new Map(common.map((l) => [featureIds[l], reads]));
    const run = await context.run(`${table}-mock`, {}, () => studyOf([...samplesOf(study), mock]));
    const row = (await shannon(context, run))[sampleIds.length];
    rows.push({
      table,
      species: sizes[table],
      counts: row.observed.toFixed(3),
      gain: signed(row.mean - row.observed),
    });
  }
  return { 'Shannon of an added sample of a few abundant species': rows };
};
