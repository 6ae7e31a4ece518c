import { Dataset, File, Group, ready } from 'h5wasm';
import { InputError } from '../../common/errors.js';
import { damaged } from '../bytes/integrity.js';
import { checkLimit } from '../limits.js';
import type { Axis, Column, Matrix } from '../matrix.js';
import { cleanText } from '../text/grid.js';
import { biomMatrix, biomText } from './biom.js';
import { checkHeaps } from './hdf5-heaps.js';

/** WebAssembly memory never shrinks, so datasets are read a slice at a time. */
const SLICE = { numbers: 1 << 20, texts: 1 << 14 };
const MOST_RANKS = 100;
const PATH = '/table.biom';

function dataset(group: Group, path: string): Dataset {
  const entity = group.get(path);
  if (entity instanceof Dataset) return entity;
  throw new Error(`it lacks ${path}`);
}

const lengthOf = (data: Dataset) => data.shape?.[0] ?? 0;

function slice(data: Dataset, from: number, most: number): ArrayLike<unknown> {
  return data.slice([[from, Math.min(from + most, lengthOf(data))]]) as ArrayLike<unknown>;
}

/** Python stores UTF-8 in strings that it declares to be ASCII, which arrive one byte a character. */
function asText(value: unknown): string {
  const text = String(value);
  if (!/[\x80-\xff]/.test(text) || /[\u0100-\uffff]/.test(text)) return text;
  const decoded = new TextDecoder().decode(Uint8Array.from(text, (mark) => mark.charCodeAt(0)));
  return decoded.includes('\ufffd') ? text : decoded;
}

/** One value per row; `convert` gets all the columns of a row. */
function readTexts(data: Dataset, convert: (row: string[]) => string): string[] {
  const width = data.shape?.[1] ?? 1;
  const texts = [];
  for (let from = 0; from < lengthOf(data); from += SLICE.texts) {
    const values = Array.from(slice(data, from, SLICE.texts), asText);
    for (let at = 0; at < values.length; at += width)
      texts.push(convert(values.slice(at, at + width)));
  }
  return texts;
}

function readAnnotations(file: File, axis: string, size: number): Column[] {
  const group =
    (file.get(axis) as Group).keys().includes('metadata') && file.get(`${axis}/metadata`);
  if (!(group instanceof Group)) return [];
  return group.keys().flatMap((name) => {
    const data = group.get(name);
    if (!(data instanceof Dataset) || lengthOf(data) !== size) return [];
    const [, width = 1, ...deeper] = data.shape ?? [];
    if (width < 1 || width > MOST_RANKS || deeper.length > 0) return [];
    // A slash would start a subgroup, so BIOM spells it out.
    return {
      name: cleanText(name.replaceAll('@@SLASH@@', '/')),
      values: readTexts(data, biomText),
    };
  });
}

function readAxis(file: File, axis: string): Axis {
  const ids = readTexts(dataset(file, `${axis}/ids`), ([id]) => cleanText(id));
  return { ids, annotations: readAnnotations(file, axis, ids.length) };
}

function total(data: Dataset): number {
  let sum = 0;
  for (let from = 0; from < lengthOf(data); from += SLICE.numbers) {
    const values = slice(data, from, SLICE.numbers);
    for (let i = 0; i < values.length; i++) sum += Math.trunc(Number(values[i]));
  }
  return sum;
}

/** HDF5 has no checksum, but BIOM stores the counts twice: by feature and by sample. */
function checkCopies(file: File, byFeature: Dataset): void {
  if (!(file.get('sample') as Group).keys().includes('matrix')) return;
  if (total(byFeature) !== total(dataset(file, 'sample/matrix/data'))) {
    throw new Error('its two copies of the counts differ');
  }
}

function readTable(file: File, place: string): Matrix {
  if (!['observation', 'sample'].every((name) => file.keys().includes(name))) {
    throw new InputError(
      `${place} is an HDF5 file but not a BIOM table. Export the counts as BIOM or TSV.`,
    );
  }
  const [data, indices, indptr] = ['data', 'indices', 'indptr'].map((name) =>
    dataset(file, `observation/matrix/${name}`),
  );
  const size = lengthOf(data);
  checkLimit('features', lengthOf(dataset(file, 'observation/ids')), place);
  checkLimit('samples', lengthOf(dataset(file, 'sample/ids')), place);
  checkLimit('non-zero cells', size, place);
  const [rows, columns] = [readAxis(file, 'observation'), readAxis(file, 'sample')];
  return biomMatrix({ format: 'biom-hdf5', rows, columns }, place, (add) => {
    if (size === 0) return;
    const start = Float64Array.from(slice(indptr, 0, rows.ids.length + 1), Number);
    const isOrdered = start[0] === 0 && start.every((at, row) => row === 0 || at >= start[row - 1]);
    if (!isOrdered || start[rows.ids.length] !== size || lengthOf(indices) !== size) {
      throw new Error('its matrix does not fit its IDs');
    }
    for (let from = 0, row = 0; from < size; from += SLICE.numbers) {
      const [values, samples] = [data, indices].map((part) => slice(part, from, SLICE.numbers));
      for (let i = 0; i < values.length; i++) {
        while (from + i >= start[row + 1]) row++;
        add(row, Number(samples[i]), Number(values[i]));
      }
    }
    checkCopies(file, data);
  });
}

/** BIOM 2.x. The bytes become a file in h5wasm's own memory; nothing touches the disk. */
export async function readBiomHdf5(bytes: Uint8Array, place: string): Promise<Matrix> {
  const hdf5 = await ready;
  // By default HDF5 prints its errors and carries on with whatever it had read.
  hdf5.activate_throwing_error_handler();
  const stream = hdf5.FS.open(PATH, 'w');
  hdf5.FS.write(stream, bytes, 0, bytes.length, 0, true);
  hdf5.FS.close(stream);
  try {
    checkHeaps(bytes);
    const file = new File(PATH, 'r');
    try {
      return readTable(file, place);
    } finally {
      file.close();
    }
  } catch (error) {
    const isHdf5Trace = !(error instanceof Error) || error.message.startsWith('HDF5-DIAG');
    throw damaged(place, 'BIOM 2 (HDF5) file', isHdf5Trace ? 'HDF5 cannot read it' : error);
  } finally {
    hdf5.FS.unlink(PATH);
  }
}
