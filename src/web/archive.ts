import { Zip, ZipDeflate } from 'fflate';
import type { FileContents } from '../store/codec.js';

const TEXT_BATCH = 1 << 16;

/** Joins lines into pieces that are worth a call to the compressor. */
function* asBytes(contents: FileContents): Generator<Uint8Array> {
  const encoder = new TextEncoder();
  let text = '';
  for (const piece of typeof contents === 'string' ? [contents] : contents) {
    if (typeof piece === 'string') text += piece;
    if (typeof piece === 'string' && text.length < TEXT_BATCH) continue;
    yield encoder.encode(text);
    text = '';
    if (typeof piece !== 'string') yield piece;
  }
  yield encoder.encode(text);
}

/** A zip archive that holds the files in one folder. */
export function zipFolder(folder: string, files: Record<string, FileContents>): Blob {
  const parts: BlobPart[] = [];
  const zip = new Zip((error, part) => {
    if (error) throw error;
    parts.push(part as Uint8Array<ArrayBuffer>);
  });
  for (const [name, contents] of Object.entries(files)) {
    const entry = new ZipDeflate(`${folder}/${name}`, { level: 3 });
    zip.add(entry);
    for (const bytes of asBytes(contents)) entry.push(bytes);
    entry.push(new Uint8Array(), true);
  }
  zip.end();
  return new Blob(parts, { type: 'application/zip' });
}
