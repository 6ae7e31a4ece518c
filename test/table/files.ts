// One small table, and writers of it in every format.
import { gzipSync } from 'node:zlib';
import { strToU8, zipSync } from 'fflate';
import { expect } from 'vitest';
import { artifact, biomHdf5 } from '../../bench/support/table-files.js';
import { InputError } from '../../src/common/errors.js';
import { readStudy } from '../../src/table/read.js';
import { denseRow, SparseBuilder } from '../../src/table/sparse.js';

export const EXAMPLE = {
  features: ['ASV1', 'ASV2', 'ASV3', 'ASV4', 'ASV5', 'ASV6'],
  samples: ['007', 'gut-2', 'Köln'],
  counts: [
    [0, 0, 12],
    [100000, 40, 3],
    [0, 1, 0],
    [5, 0, 7],
    [1, 0, 0],
    [2, 9, 0],
  ],
};

export const file = (contents, name = 'table.txt') => ({
  name,
  bytes: typeof contents === 'string' ? strToU8(contents) : new Uint8Array(contents),
});

export const read = (contents, options?) => readStudy(file(contents), options);

/** The message of the InputError that reading ends in. */
export async function refusal(contents, options?) {
  const outcome = await read(contents, options).catch((error) => error);
  expect(outcome).toBeInstanceOf(InputError);
  return outcome.message;
}

/** A study's counts by feature ID. */
export function countsOf({ table }) {
  const row = (feature) => [...denseRow(table.cells, feature, table.sampleIds.length)];
  return Object.fromEntries(table.featureIds.map((id, feature) => [id, row(feature)]));
}

export function expectTable(study, { features, samples, counts } = EXAMPLE) {
  expect(study.table.sampleIds).toEqual(samples);
  expect(countsOf(study)).toEqual(Object.fromEntries(features.map((id, i) => [id, counts[i]])));
}

export const said = (study) => [...study.source.notes, ...study.warnings].join('\n');

export const inQuotes = (text) => `"${text.replaceAll('"', '""')}"`;

export function delimited(rows, delimiter = '\t', end = '\n') {
  const cell = (value) =>
    typeof value === 'string' && (value.includes(delimiter) || /["\n]/.test(value))
      ? inQuotes(value)
      : value;
  return rows.map((row) => row.map(cell).join(delimiter) + end).join('');
}

export const byFeature = ({ features, samples, counts } = EXAMPLE, corner = '#OTU ID') => [
  [corner, ...samples],
  ...features.map((id, i) => [id, ...counts[i]]),
];

export const bySample = ({ features, samples, counts } = EXAMPLE, corner = 'sample') => [
  [corner, ...features],
  ...samples.map((id, j) => [id, ...counts.map((row) => row[j])]),
];

/** As R writes it: all text quoted, and for `write.table` no cell above the row names. */
export function fromR(rows, delimiter, hasCorner) {
  const cell = (value) =>
    typeof value === 'string' ? inQuotes(value) : value === 1e5 ? '1e+05' : value;
  const [[, ...header], ...body] = rows;
  const lines = [hasCorner ? ['', ...header] : header, ...body];
  return lines.map((row) => `${row.map(cell).join(delimiter)}\n`).join('');
}

const triples = ({ counts }) =>
  counts.flatMap((row, i) => row.flatMap((count, j) => (count ? [[i, j, count]] : [])));

export function countTable(table = EXAMPLE) {
  const builder = new SparseBuilder();
  for (const [i, j, count] of triples(table)) builder.add(i, j, count);
  const cells = builder.build(table.features.length, table.samples.length);
  return { featureIds: table.features, sampleIds: table.samples, cells };
}

export function biomJson(table = EXAMPLE, type = 'sparse', changes = {}) {
  const entries = (ids) => ids.map((id) => ({ id, metadata: null }));
  return JSON.stringify({
    format: 'Biological Observation Matrix 1.0.0',
    matrix_type: type,
    shape: [table.features.length, table.samples.length],
    rows: entries(table.features),
    columns: entries(table.samples),
    data: type === 'dense' ? table.counts : triples(table),
    ...changes,
  });
}

function worksheet(rows) {
  const cell = (value, column, row) => {
    const at = `r="${String.fromCharCode(65 + column)}${row + 1}"`;
    if (typeof value === 'number') return `<c ${at}><v>${value}</v></c>`;
    return value ? `<c ${at} t="inlineStr"><is><t>${value}</t></is></c>` : '';
  };
  const body = rows.map(
    (cells, row) =>
      `<row r="${row + 1}">${cells.map((value, column) => cell(value, column, row)).join('')}</row>`,
  );
  return `<worksheet><sheetData>${body.join('')}</sheetData></worksheet>`;
}

/** A workbook from rows by sheet name; a string is a sheet's XML. */
export function workbook(sheets) {
  const names = Object.keys(sheets);
  const type = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
  const list = (entry) => names.map(entry).join('');
  const parts = {
    'xl/workbook.xml': `<workbook xmlns:r="${type}"><sheets>${list((name, i) => `<sheet name="${name}" sheetId="${i + 1}" r:id="s${i}"/>`)}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${list((_, i) => `<Relationship Id="s${i}" Type="${type}/worksheet" Target="worksheets/sheet${i}.xml"/>`)}</Relationships>`,
  };
  Object.values(sheets).forEach((rows, i) => {
    parts[`xl/worksheets/sheet${i}.xml`] = typeof rows === 'string' ? rows : worksheet(rows);
  });
  const files = Object.entries(parts).map(([path, xml]) => [path, strToU8(xml)]);
  return zipSync(Object.fromEntries(files), { mtime: '2020-01-01' });
}

/** Writers by name, each with the format that it should be recognised as. */
export const TEXT_FORMATS = {
  tsv: ['tsv', (table) => delimited(byFeature(table))],
  csv: ['csv', (table) => delimited(byFeature(table), ',')],
  semicolons: ['csv', (table) => delimited(byFeature(table), ';', '\r\n')],
  gzip: ['tsv', (table) => gzipSync(delimited(byFeature(table)))],
  transposed: ['csv', (table) => delimited(bySample(table), ',')],
  'write.csv': ['csv', (table) => fromR(bySample(table), ',', true)],
  'write.table': ['text', (table) => fromR(bySample(table), ' ', false)],
  'write.table with tabs': ['tsv', (table) => fromR(bySample(table), '\t', false)],
  'biom convert': [
    'biom-tsv',
    (table) => {
      const counts = table.counts.map((row) => row.map((count) => count.toFixed(1)));
      return `# Constructed from biom file\n${delimited(byFeature({ ...table, counts }))}`;
    },
  ],
  mothur: [
    'mothur',
    (table) =>
      delimited(
        bySample(table, 'Group').map(([id, ...rest], i) =>
          i === 0 ? ['label', id, 'numOtus', ...rest] : ['0.03', id, rest.length, ...rest],
        ),
      ),
  ],
  bracken: [
    'bracken',
    ({ features, samples, counts }) =>
      delimited([
        [
          'name',
          'taxonomy_id',
          'taxonomy_lvl',
          ...samples.flatMap((id) => [`${id}_num`, `${id}_frac`]),
        ],
        ...features.map((id, i) => [
          id,
          100 + i,
          'S',
          ...counts[i].flatMap((count) => [count, 0.125]),
        ]),
      ]),
  ],
  long: [
    'long',
    ({ features, samples, counts }) =>
      delimited([
        ['sample', 'feature', 'count'],
        ...samples.flatMap((id, j) =>
          features.flatMap((name, i) => (counts[i][j] ? [[id, name, counts[i][j]]] : [])),
        ),
      ]),
  ],
  'sparse JSON': ['biom-json', (table) => biomJson(table)],
  'dense JSON': ['biom-json', (table) => biomJson(table, 'dense')],
};

export const FORMATS = {
  ...TEXT_FORMATS,
  'long, by feature': [
    'long',
    (table) =>
      delimited([
        ['OTU', 'Sample', 'Abundance'],
        ...triples(table).map(([i, j, count]) => [table.features[i], table.samples[j], count]),
      ]),
  ],
  hdf5: ['biom-hdf5', (table) => biomHdf5(countTable(table))],
  'gzipped hdf5': ['biom-hdf5', async (table) => gzipSync(await biomHdf5(countTable(table)))],
  qza: [
    'qza',
    async (table) =>
      artifact('FeatureTable[Frequency]', 'feature-table.biom', await biomHdf5(countTable(table))),
  ],
  xlsx: ['xlsx', (table) => workbook({ Counts: byFeature(table) })],
  zip: [
    'tsv',
    (table) =>
      zipSync({ 'table.tsv': strToU8(delimited(byFeature(table))) }, { mtime: '2020-01-01' }),
  ],
};
