import { counted, withCommas } from '../../common/wording.js';
import { sum, summarise } from '../../numeric/summary.js';
import type { Run } from '../../run/types.js';
import type { Habitats, Metadata } from '../../table/types.js';
import { named, nameCells } from '../cells.js';
import { estimateInWords, percent } from '../numbers.js';
import { shorten } from '../plots/text.js';
import { note, paragraph, type Cell, type Section, type Table } from '../section.js';
import type { Results } from '../types.js';

type Column = Metadata['columns'][number];

const MOST_COLUMNS = 3;
/** How far from chance towards full agreement a column must go, to be shown after the first. */
const LEAST_AGREEMENT = 0.1;
const MOST_LISTED = 2;

/** How often each value occurs among these samples, the commonest first. */
function tally({ values }: Column, samples: readonly number[]): [string, number][] {
  const counts = new Map<string, number>();
  for (const i of samples) if (values[i]) counts.set(values[i], (counts.get(values[i]) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1]);
}

/** Of the pairs of samples within these sets, the share that agree in the column. */
function agreement(column: Column, sets: readonly number[][]): number {
  const pairs = (n: number) => (n * (n - 1)) / 2;
  const counts = sets.map((set) => tally(column, set).map(([, n]) => n));
  return sum(counts.flat().map(pairs)) / sum(counts.map((own) => pairs(sum(own))));
}

/** The compared column, and then those that follow the habitats most closely. */
function columnsBeside({ run, questions }: Results, members: readonly number[][]) {
  const all = [members.flat()];
  return run.study.metadata.columns
    .filter(({ name }) => name !== run.settings.habitat)
    .map((column) => {
      const [within, overall] = [agreement(column, members), agreement(column, all)];
      const rank = column.name === questions.by ? 2 : (within - overall) / (1 - overall);
      return { column, within, overall, rank };
    })
    .filter(({ within, overall }) => within >= 0 && overall > 0 && overall < 1)
    .sort((a, b) => b.rank - a.rank)
    .filter(({ rank }, i) => i === 0 || rank >= LEAST_AGREEMENT)
    .slice(0, MOST_COLUMNS);
}

/** The first few of a list, and more of it on hover. */
function listCell(names: readonly string[], notes: readonly string[] = []): Cell {
  const list = (most: number, write: (name: string) => string) =>
    names
      .slice(0, most)
      .map((name, i) => write(name) + (notes[i] ?? ''))
      .join(', ') + (names.length > most ? ` and ${withCommas(names.length - most)} more` : '');
  return { short: list(MOST_LISTED, (name) => shorten(name, 110)), full: list(30, String) };
}

function habitatTable(
  run: Run,
  { names }: Habitats,
  members: number[][],
  columns: Column[],
): Table {
  const { sampleIds } = run.study.table;
  const labels = nameCells(names, 120);
  const valueCell = (column: Column, samples: number[]) => {
    const counts = tally(column, samples);
    return listCell(
      counts.map(([value]) => value),
      counts.map(([, n]) => `\u00a0(${n})`),
    );
  };
  const columnNames = columns.map(({ name }) => name);
  return {
    kind: 'table',
    id: 'habitats',
    title: columns.length > 0 ? 'Habitats beside the metadata' : 'The samples of each habitat',
    header: ['Habitat', 'Samples', ...columnNames.map((name) => shorten(name, 140))],
    textColumns: 2 + columns.length,
    rows: members.map((samples, k) => [
      labels[k],
      listCell(samples.map((i) => sampleIds[i])),
      ...columns.map((column) => valueCell(column, samples)),
    ]),
    data: {
      columns: ['habitat', 'sample', ...columnNames],
      rows: members.flatMap((samples, k) =>
        samples.map((i) => [names[k], sampleIds[i], ...columns.map(({ values }) => values[i])]),
      ),
    },
  };
}

export function habitatSection(results: Results): Section | undefined {
  const { run } = results;
  const { habitats, sampleGroup } = run.counts;
  if (!habitats) return undefined;
  const members = habitats.names.map((): number[] => []);
  sampleGroup.forEach((group, sample) => members[habitats.ofGroup[group]].push(sample));
  const beside = columnsBeside(results, members);
  const { habitat = 'auto', reasons } = run.settings;
  const found = habitat === 'auto';
  const source = found ? 'found from the counts alone' : `the values of ${named(habitat)}`;
  const shape = summarise(run.kept.flatMap((draw) => draw.hyperparameters.habitatShape ?? []));
  const matches = beside.map(
    ({ column, within, overall }) =>
      `${named(column.name)} in ${percent(within)} of pairs (any two samples: ${percent(overall)})`,
  );
  const columns = beside.map(({ column }) => column);
  return {
    id: 'habitats',
    title: 'Which samples borrow from each other',
    blocks: [
      paragraph(
        `The ${counted(members.length, 'habitat')} are ${source}. A species has a rate of its own ` +
          "in each, so a sample's zeros and small counts are judged mainly by the samples of its " +
          `habitat. The shape of those rates is ${estimateInWords(shape)}: below 1 a species is ` +
          'often all but absent from a habitat, and near 30 the habitats hardly differ.',
      ),
      ...(matches.length > 0
        ? [paragraph(`Two samples of one habitat agree on ${matches.join('; on ')}.`)]
        : []),
      habitatTable(run, habitats, members, columns),
      ...(found
        ? [
            note(
              `${reasons?.habitat ?? ''} Habitats serve only the borrowing: their number is no finding, ` +
                'and they are no classes to test, since they come from the same counts.',
            ),
          ]
        : []),
    ],
  };
}
