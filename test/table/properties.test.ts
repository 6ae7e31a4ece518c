import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../src/common/errors.js';
import { MAX_COUNT } from '../../src/table/sparse.js';
import { countTableLines } from '../../src/table/write.js';
import { countTable, EXAMPLE, expectTable, FORMATS, read, refusal, TEXT_FORMATS } from './files.js';

const SETTINGS = { seed: 1, numRuns: 150 };

const awkward = fc.string({ unit: fc.constantFrom(...'abX019 _-.,"\'\té土=#'), maxLength: 6 });
const ids = (letter, most) =>
  fc.uniqueArray(
    fc.oneof(
      awkward.map((text) => `${letter}${text}`.trim()),
      fc.nat(999).map((number) => String(number).padStart(3, '0')),
    ),
    { minLength: 1, maxLength: most },
  );
const count = fc.oneof(
  fc.constant(0),
  fc.integer({ min: 1, max: 20 }),
  fc.integer({ min: 1, max: MAX_COUNT }),
);

/** Tables in which every feature and sample has a read. */
const tables = fc.tuple(ids('f', 8), ids('s', 5)).chain(([features, samples]) => {
  const exactly = (item, { length }) => fc.array(item, { minLength: length, maxLength: length });
  return exactly(exactly(count, samples), features).map((counts) => {
    for (let i = 0; i < 8; i++) counts[i % features.length][i % samples.length] ||= 1;
    return { features, samples, counts };
  });
});

describe('tables survive a round trip', () => {
  const writers = {
    ...TEXT_FORMATS,
    phibp: ['tsv', (table) => [...countTableLines(countTable(table))].join('')],
  };

  it.each(Object.entries(writers))('through %s', async (name, [, write]) => {
    // R's files say nothing of their orientation, and these IDs give no hint.
    const options = name.startsWith('write.') ? { samplesAs: 'rows' } : {};
    const survives = async (table) => expectTable(await read(write(table), options), table);
    await fc.assert(fc.asyncProperty(tables, survives), SETTINGS);
  });
});

const bytesOf = async (name) => Buffer.from(await FORMATS[name][1](EXAMPLE));
const CHECKSUMMED = ['gzip', 'gzipped hdf5', 'qza', 'xlsx', 'zip'];

/** Undefined if reading ends in a clear error; any other error fails the test. */
const attempt = (bytes) =>
  read(bytes).catch((error) => {
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(/^table\.txt\P{Cc}{20,700}$/u);
  });

describe('a truncated file', () => {
  it.each([...CHECKSUMMED, 'hdf5', 'sparse JSON', 'dense JSON'])(
    'of %s is called so',
    async (name) => {
      const bytes = await bytesOf(name);
      const isRefused = async (length) => {
        expect(await refusal(bytes.subarray(0, length))).toMatch(/truncated/);
      };
      await fc.assert(
        fc.asyncProperty(fc.integer({ min: 4, max: bytes.length - 1 }), isRefused),
        SETTINGS,
      );
    },
  );

  it.each(['tsv', 'write.csv', 'write.table', 'biom convert', 'mothur', 'bracken', 'long'])(
    'of %s is refused if the cut costs a row a count',
    async (name) => {
      const text = TEXT_FORMATS[name][1](EXAMPLE);
      const lastRow = text.lastIndexOf('\n', text.length - 2) + 1;
      const lastCount = text.search(name === 'bracken' ? /\d+\t[\d.]+\n$/ : /[\d.]+\n$/);
      for (let end = 0; end < text.length; end++) {
        const study = await attempt(text.slice(0, end));
        if (end > lastRow && end <= lastCount) expect(study, text.slice(0, end)).toBeUndefined();
      }
    },
  );
});

describe('a scrambled file', () => {
  it.each(Object.keys(FORMATS))(
    'of %s ends in a clear error, or is still a table',
    async (name) => {
      const bytes = await bytesOf(name);
      const changes = fc.array(
        fc.tuple(fc.noBias(fc.nat(bytes.length - 1)), fc.noBias(fc.nat(255))),
        { minLength: 1, maxLength: 12 },
      );
      let refused = 0;
      const endsWell = async (pairs) => {
        const scrambled = Buffer.from(bytes);
        for (const [at, byte] of pairs) scrambled[at] = byte;
        const study = await attempt(scrambled);
        if (!study) refused++;
        else if (CHECKSUMMED.includes(name)) expectTable(study);
      };
      await fc.assert(fc.asyncProperty(changes, endsWell), SETTINGS);
      expect(refused).toBeGreaterThan(0);
      expectTable(await read(bytes));
    },
  );

  it('of hdf5 with zeros over its IDs is refused, where the library would hang', async () => {
    const bytes = await bytesOf('hdf5');
    const at = bytes.indexOf('ASV2');
    expect(await refusal(bytes.fill(0, at, at + 64))).toMatch(/damaged.*IDs/);
  });

  it('of random bytes is refused', async () => {
    const noise = fc.noBias(fc.uint8Array({ minLength: 200, maxLength: 2000 }));
    await fc.assert(
      fc.asyncProperty(noise, async (bytes) => void (await refusal(bytes))),
      SETTINGS,
    );
  });
});
