import { checkLimit } from '../table/limits.js';
import { readStudy, type InputFile, type ReadOptions } from '../table/read.js';
import type { Study } from '../table/types.js';

export async function contentsOf(file: File): Promise<InputFile> {
  checkLimit('bytes on disk', file.size, file.name);
  const buffer = await file.arrayBuffer().catch((cause: unknown) => {
    const advice = 'If it has changed or moved, choose it again; a folder cannot be read.';
    throw new Error(`The browser could not open ${file.name}. ${advice}`, { cause });
  });
  return { name: file.name, bytes: new Uint8Array(buffer) };
}

/** `readStudy` for the files that a visitor chose. */
export async function readUploads(table: File, options: ReadOptions<File>): Promise<Study> {
  const { metadata, taxonomy } = options;
  return readStudy(await contentsOf(table), {
    ...options,
    metadata: metadata && (await contentsOf(metadata)),
    taxonomy: taxonomy && (await contentsOf(taxonomy)),
  });
}
