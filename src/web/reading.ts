// Shows how a study was read, so that a table turned sideways or a wrong file is seen before a fit.
import { quantile } from '../numeric/summary.js';
import { columnSums, denseRow } from '../table/sparse.js';
import type { CountTable, Metadata, Study } from '../table/types.js';
import { counted, quoteList, withCommas } from '../common/wording.js';
import { element } from './dom.js';

const CORNER = { features: 4, samples: 6 };

function figures({ sampleIds, featureIds, cells }: CountTable): HTMLElement {
  const depths = columnSums(cells, sampleIds.length).sort();
  const zeros = 1 - cells.count.length / (sampleIds.length * featureIds.length);
  const shown = {
    samples: withCommas(sampleIds.length),
    'features (ASVs, OTUs)': withCommas(featureIds.length),
    'reads in all': withCommas(depths.reduce((sum, depth) => sum + depth)),
    'median reads per sample': withCommas(Math.round(quantile(depths, 0.5))),
    'of counts are zero': `${(100 * zeros).toFixed(1)}%`,
  };
  const tiles = Object.entries(shown).map(([name, value]) =>
    element('div', {}, element('dt', { className: 'quiet' }, name), element('dd', {}, value)),
  );
  return element('dl', { className: 'figures' }, ...tiles);
}

/** Long names are cut short, and shown whole on hover. */
function corner({ sampleIds, featureIds, cells }: CountTable): HTMLElement {
  const name = (text: string) => element('th', { title: text }, text);
  const head = element('tr', {}, ...['Feature', ...sampleIds.slice(0, CORNER.samples)].map(name));
  const body = featureIds.slice(0, CORNER.features).map((id, feature) => {
    const counts = denseRow(cells, feature, sampleIds.length).slice(0, CORNER.samples);
    const numbers = Array.from(counts, (count) => element('td', {}, withCommas(count)));
    return element('tr', {}, name(id), ...numbers);
  });
  const parts = [element('thead', {}, head), element('tbody', {}, ...body)];
  return element('div', { className: 'counts' }, element('table', {}, ...parts));
}

function metadataSummary({ columns }: Metadata): HTMLElement[] {
  if (columns.length === 0) return [];
  const entries = columns.flatMap(({ name, values }) => {
    const given = values.filter(Boolean);
    const lacking = values.length - given.length;
    const gaps = lacking > 0 ? ` (no value for ${counted(lacking, 'sample')})` : '';
    return [element('dt', {}, name), element('dd', {}, quoteList([...new Set(given)], 4), gaps)];
  });
  const summary = element('summary', {}, `Sample metadata: ${counted(columns.length, 'column')}`);
  const list = element('dl', { className: 'columns' }, ...entries);
  return [element('details', { open: columns.length <= 10 }, summary, list)];
}

export function describeStudy({ table, metadata, source, warnings }: Study): HTMLElement[] {
  const notes = [`${source.name} has the format ${source.format}.`, ...source.notes];
  return [
    figures(table),
    ...warnings.map((warning) => element('p', { className: 'message warning' }, warning)),
    element('ul', {}, ...notes.map((note) => element('li', {}, note))),
    element('h3', {}, 'A corner of the table'),
    corner(table),
    ...metadataSummary(metadata),
  ];
}
