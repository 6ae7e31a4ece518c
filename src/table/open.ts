import { InputError } from '../common/errors.js';
import { refuseForeign } from './bytes/foreign.js';
import { opening, plainSource, type ByteSource } from './bytes/source.js';
import { openArtifact, type Artifact } from './formats/qza.js';
import { checkLimit } from './limits.js';
import type { InputFile } from './options.js';
import type { Remarks } from './remarks.js';
import { delimitedGrid } from './text/delimited.js';
import type { Grid } from './text/grid.js';
import { decodeLines, utf16Encoding } from './text/lines.js';
import { printable, quoteList } from '../common/wording.js';

/** A file with its packing removed and its kind recognised from its bytes. */
export type Contents =
  | { kind: 'grids'; grids: Grid[] }
  | { kind: 'artifact'; artifact: Artifact }
  | { kind: 'hdf5'; bytes: Uint8Array }
  | { kind: 'json'; text: string };

export async function gunzipped(bytes: Uint8Array, place: string): Promise<ByteSource> {
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return plainSource(bytes);
  return (await import('./bytes/gzip.js')).gzipSource(bytes, place);
}

async function openArchive(bytes: Uint8Array, place: string, remarks: Remarks): Promise<Contents> {
  const archive = (await import('./bytes/zip.js')).openZip(bytes, place);
  const artifact = openArtifact(archive, place);
  if (artifact) return { kind: 'artifact', artifact };
  if (archive.sizes.has('xl/workbook.xml')) {
    const { workbookGrids } = await import('./formats/xlsx.js');
    const grids = await workbookGrids(bytes, archive, place);
    if (grids.length > 0) return { kind: 'grids', grids };
  }
  const paths = [...archive.sizes.keys()];
  if (paths.length === 1) return openPlain(plainSource(archive.read(paths[0])), place, remarks);
  throw new InputError(
    `${place} is a zip archive of ${quoteList(paths, 4) || 'nothing'}, not a .qza or .xlsx file. ` +
      'Unpack it and give the table itself; save other spreadsheets as .xlsx.',
  );
}

function openPlain(source: ByteSource, place: string, remarks: Remarks): Contents {
  const start = opening(source);
  if (start.startsWith('\x89HDF')) return { kind: 'hdf5', bytes: source.whole() };
  refuseForeign(start, utf16Encoding(start) !== undefined, place);
  const withoutMarks = start.replace(/^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)|\0/g, '');
  if (!/^\s*\{\s*("|\}|$)/.test(withoutMarks)) {
    return { kind: 'grids', grids: [delimitedGrid(source, place, remarks)] };
  }
  checkLimit('bytes in one line, JSON document or sheet', source.size, place);
  return { kind: 'json', text: [...decodeLines(source, place, remarks)].join('\n') };
}

export async function openFile(file: InputFile, remarks: Remarks): Promise<Contents> {
  if (typeof file?.name !== 'string' || !(file.bytes instanceof Uint8Array)) {
    throw new InputError('Give a file as { name, bytes }, with its contents in a Uint8Array.');
  }
  const place = printable(file.name);
  checkLimit('bytes on disk', file.bytes.length, place);
  const source = await gunzipped(file.bytes, place);
  const isZip = ['PK\x03\x04', 'PK\x05\x06'].includes(opening(source, 4));
  return isZip ? openArchive(source.whole(), place, remarks) : openPlain(source, place, remarks);
}
