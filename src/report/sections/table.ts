import { inspectStudy, type Inspection } from '../../table/inspect.js';
import { columnSizes } from '../../table/sparse.js';
import { counted, quote } from '../../common/wording.js';
import { nameCells } from '../cells.js';
import { sampleClasses, type Classes } from '../classes.js';
import { fixed, percent } from '../numbers.js';
import { extent } from '../plots/axis.js';
import { stacked } from '../plots/drawing.js';
import { legend } from '../plots/legend.js';
import { dots } from '../plots/marks.js';
import { panel } from '../plots/panel.js';
import { FIGURE_WIDTH } from '../plots/theme.js';
import { dataOf, note, type Figure, type Section, type Table } from '../section.js';
import type { Results } from '../types.js';
import { inRankWords } from '../rank-words.js';

export function zeroShare({ nonzeroCells, features, samples }: Inspection): number {
  return 1 - nonzeroCells / (features * samples);
}

function depthFigure(results: Results, { depths, samples }: Inspection): Figure {
  const { members, keys } = sampleClasses(results);
  const species = columnSizes(results.run.study.table.cells, samples);
  const rows = members.map((member, i) => {
    return { ...member, sample: member.name, reads: depths[i], species: species[i] };
  });
  const points = rows.map(({ reads, species, style, name }) => {
    return { x: reads, y: species, style, title: name };
  });
  const [fewest, most] = extent(depths);
  const scatter = panel({
    width: FIGURE_WIDTH,
    height: 190,
    x: {
      label: 'Reads',
      values: depths,
      log: most > 20 * fewest,
      whole: true,
      limits: [0, Infinity],
    },
    y: {
      label: inRankWords('Species observed', results.run.settings.speciesRank),
      values: [0, ...species],
      whole: true,
      limits: [0, Infinity],
    },
    marks: dots(points, { r: samples > 100 ? 2.6 : 4, stroke: '#fff', strokeWidth: 0.6 }),
  });
  return {
    kind: 'figure',
    id: 'depth',
    title: 'Sequencing depth and observed species',
    level: 'Per sample',
    caption:
      'Deeper samples tend to show more species, so plain counts of species mix biology with effort. ' +
      'The model uses every read and allows for depth; nothing was rarefied.',
    drawing: stacked([legend(keys), scatter]),
    data: dataOf(['sample', 'class', 'reads', 'species'], rows),
  };
}

function failedTables(results: Results, { column, members }: Classes): Table[] {
  const failed = results.diversity?.failed?.toSorted((a, b) => a.reads - b.reads) ?? [];
  if (failed.length === 0) return [];
  const classOf = new Map(members.map((member) => [member.name, member.class]));
  const rows = failed.map((one) => ({ ...one, class: classOf.get(one.group) ?? '' }));
  const names = nameCells(failed.map(({ group }) => group));
  const labels = (name: string) => (column === undefined ? [] : [name]);
  const fate = failed[0].left_out ? 'left out of' : 'kept in';
  return [
    {
      kind: 'table',
      id: 'failed-samples',
      title: `Failed samples, ${fate} the diversity figures and comparisons`,
      header: ['Sample', ...labels(column ?? ''), 'Reads'],
      textColumns: 1 + labels('').length,
      rows: rows.map((row, i) => [names[i], ...labels(row.class), fixed(row.reads)]),
      data: dataOf(['group', 'class', 'reads', 'left_out'], rows),
    },
  ];
}

export function tableSection(results: Results): Section {
  const { study, counts, settings } = results.run;
  const table = inspectStudy(study);
  const [fewest, most] = extent(table.depths).map((depth) => fixed(depth));
  const grouping =
    settings.groupBy === undefined
      ? 'each sample is its own community'
      : `pooled by ${quote(settings.groupBy)} into ${counted(counts.groupNames.length, 'group')}`;
  const facts = [
    ['File', `${study.source.name} (${table.format})`],
    ['Samples', `${fixed(table.samples)}; ${grouping}`],
    [
      'Species',
      `${fixed(table.features)} with at least one read; ${fixed(table.singletons)} seen only once`,
    ],
    [
      'Reads',
      `${fixed(table.reads)}; ${fewest === most ? `${most} in every` : `${fewest} to ${most} in a`} sample`,
    ],
    ['Zeros', `${percent(zeroShare(table), 1)} of all counts`],
    [
      'Taxonomy',
      table.featuresWithTaxonomy > 0 ? `for ${fixed(table.featuresWithTaxonomy)} species` : 'none',
    ],
    ['Metadata', table.metadata.map(({ name }) => name).join(', ') || 'none'],
    ['SHA-256', study.source.sha256],
  ] as const;
  const meaning = `A species here is ${
    settings.speciesRank
      ? `a taxon of the rank ${settings.speciesRank}`
      : 'a feature of the table, such as an ASV or OTU'
  }.`;
  return {
    id: 'table',
    title: 'How the table was read',
    warnings: study.warnings,
    blocks: [
      { kind: 'facts', facts },
      note([...table.notes, meaning].join(' ')),
      depthFigure(results, table),
      ...failedTables(results, sampleClasses(results)),
    ],
  };
}
