import { describe, expect, it } from 'vitest';
import { withMetadata } from '../../src/table/more-metadata.js';
import { sampleFrame } from '../../src/formula/frame.js';
import { learnCoding } from '../../src/formula/variables.js';
import { classCautions, numericColumn } from '../../src/table/columns.js';
import { file, read, said } from './files.js';

const TABLE = 'OTU\tA\tB\tC\tD\no1\t5\t3\t9\t1\no2\t1\t0\t0\t0\n';
const lines = (...rows) => file(rows.map((row) => `${row.replaceAll('|', '\t')}\n`).join(''));
const TYPED = lines(
  'sample-id|cage|age|land|status',
  '#q2:types|Categorical|numeric|categorical|',
  '#q2:missing||INSDC:missing|blank|INSDC:missing',
  'A|1|31|NA|case',
  'B|2|not provided|NA|control',
  'C|3|NA|EU|not collected',
  'D|1|50||restricted access',
);

describe("QIIME 2's metadata", () => {
  it('has the missing values that it declares, and no others', async () => {
    const study = await read(TABLE, { metadata: TYPED });
    expect(study.metadata.columns).toEqual([
      { name: 'cage', values: ['1', '2', '3', '1'], type: 'categorical' },
      { name: 'age', values: ['31', '', '', '50'] },
      { name: 'land', values: ['NA', 'NA', 'EU', ''] },
      { name: 'status', values: ['case', 'control', '', ''] },
    ]);
    expect(study.warnings).toEqual([]);
    const subset = await read(TABLE, { metadata: TYPED, where: ['land=NA'] });
    expect(subset.table.sampleIds).toEqual(['A', 'B']);
  });

  it('keeps numbered categories as levels, in a subset and when given after the fit', async () => {
    const subset = await read(TABLE, { metadata: TYPED, where: ['land!='] });
    const { study: later } = await withMetadata(await read(TABLE), TYPED);
    for (const study of [subset, later]) {
      const code = (transforms) =>
        learnCoding({ column: 'cage', label: 'cage', transforms }, sampleFrame(study, '--formula'));
      expect(code([])).toMatchObject({ kind: 'categorical', levels: ['1', '2', '3'] });
      expect(() => code(['log'])).toThrow(/declares the column "cage" categorical/);
      expect(() => numericColumn(study, 'cage', '--exposure')).toThrow(/categorical/);
    }
  });

  it.for([
    ['#q2:types|numeric', /declared numeric, but holds "low"/],
    ['#q2:types|number', /unknown type "number"/],
    ['#q2:missing|no-missing', /no-missing, but lacks values/],
    ['#q2:missing|INSDC', /unknown #q2:missing/],
  ] as const)('warns where %s does not hold', async ([directive, warning]) => {
    const metadata = lines('id|pH', directive, 'A|6', 'B|low', 'C|', 'D|7');
    expect(said(await read(TABLE, { metadata }))).toMatch(warning);
  });
});

it('warns of words for a missing value that would become a class', async () => {
  const metadata = lines(
    'id|diet|site|kit',
    'A|fat|gut|unknown',
    'B|Not collected|gut|unknown',
    'C|lean|NA|unknown',
    'D|fat|skin|',
  );
  const study = await read(TABLE, { metadata });
  expect(study.warnings).toEqual([expect.stringMatching(/column "diet", "Not collected" would/)]);
  expect(classCautions(study, 'diet')).toEqual(study.warnings);
  expect(classCautions(study, 'site')).toEqual([]);
});
