import { z } from 'zod';
import { InputError } from '../../common/errors.js';
import { damaged } from '../bytes/integrity.js';
import { checkLimit } from '../limits.js';
import type { Axis, Matrix } from '../matrix.js';
import { cleanText } from '../text/grid.js';
import { biomMatrix, biomText } from './biom.js';

/** R's biomformat wraps single values in arrays. */
const boxed = <T extends z.ZodType>(schema: T) =>
  z.preprocess((value) => (Array.isArray(value) && value.length === 1 ? value[0] : value), schema);

const Entry = z.object({
  id: boxed(z.union([z.string(), z.number()])),
  metadata: z.unknown().optional(),
});

const Biom = z.object({
  rows: z.array(Entry),
  columns: z.array(Entry),
  matrix_type: boxed(
    z
      .string()
      .toLowerCase()
      .pipe(z.enum(['sparse', 'dense'])),
  ),
  shape: z.tuple([z.number(), z.number()]).optional(),
  // Checked cell by cell as it is read, which spares a copy.
  data: z.custom<unknown[]>(Array.isArray),
});

function readAxis(entries: z.infer<typeof Entry>[], listName: string): Axis {
  const columns = new Map<string, string[]>();
  entries.forEach(({ metadata }, index) => {
    const record = Array.isArray(metadata) ? { [listName]: metadata } : (metadata ?? {});
    for (const [name, value] of typeof record === 'object' ? Object.entries(record) : []) {
      const values = columns.get(name) ?? entries.map(() => '');
      values[index] = biomText(value);
      columns.set(name, values);
    }
  });
  return {
    ids: entries.map(({ id }) => cleanText(String(id))),
    annotations: [...columns].map(([name, values]) => ({ name: cleanText(name), values })),
  };
}

/** A row of `data` as numbers. Anything else becomes NaN, and is refused with its place. */
function numbers(entry: unknown, length: number): number[] {
  const values: unknown[] = Array.isArray(entry) ? entry : [entry];
  if (values.length !== length) throw new Error(`a row of its data has not ${length} values`);
  const isNumber = (value: unknown) =>
    typeof value === 'number' || (typeof value === 'string' && value.trim() !== '');
  return values.map((value) => (isNumber(value) ? Number(value) : NaN));
}

function parseBiom(text: string, place: string): z.infer<typeof Biom> {
  const { data: biom, error } = Biom.safeParse(JSON.parse(text));
  if (biom) return biom;
  throw new InputError(
    `${place} is JSON but not a BIOM 1.0 table: "${error.issues[0].path.join('.')}" is missing ` +
      'or wrong. Export it again, with biom convert --to-json or --to-tsv.',
  );
}

/** BIOM 1.0, sparse or dense. */
export function readBiomJson(text: string, place: string): Matrix {
  try {
    const biom = parseBiom(text, place);
    const [height, width] = [biom.rows.length, biom.columns.length];
    checkLimit('features', height, place);
    checkLimit('samples', width, place);
    const isDense = biom.matrix_type === 'dense';
    const shape = biom.shape ?? [height, width];
    if (shape[0] !== height || shape[1] !== width || (isDense && biom.data.length !== height)) {
      throw new Error('its shape does not fit its IDs');
    }
    const axes = {
      rows: readAxis(biom.rows, 'taxonomy'),
      columns: readAxis(biom.columns, 'metadata'),
    };
    return biomMatrix({ format: 'biom-json', ...axes }, place, (add) =>
      biom.data.forEach((entry, row) => {
        if (isDense) numbers(entry, width).forEach((value, column) => add(row, column, value));
        else add(...(numbers(entry, 3) as [number, number, number]));
      }),
    );
  } catch (error) {
    throw damaged(place, 'BIOM 1.0 (JSON) file', error);
  }
}
