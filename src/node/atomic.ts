import { open, rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { InputError } from '../common/errors.js';
import { printable } from '../common/wording.js';
import { makeFolder, moveFile, whyUnusable } from './file-system.js';

type Piece = string | Uint8Array;

const FLUSH_CHARACTERS = 1 << 20;

/** Joins short lines into pieces that are worth a system call. */
async function* batched(pieces: Iterable<Piece> | AsyncIterable<Piece>): AsyncGenerator<Piece> {
  let text = '';
  for await (const piece of pieces) {
    if (typeof piece === 'string') text += piece;
    if (typeof piece !== 'string' || text.length >= FLUSH_CHARACTERS) {
      yield text;
      text = '';
    }
    if (typeof piece !== 'string') yield piece;
  }
  yield text;
}

/** Writes a file whole or not at all: a crash or a full disk leaves the old one as it was. */
export async function writeAtomically(
  path: string,
  contents: Piece | Iterable<Piece> | AsyncIterable<Piece>,
): Promise<void> {
  const pieces =
    typeof contents === 'string' || contents instanceof Uint8Array ? [contents] : contents;
  const temporary = join(dirname(path), `.${basename(path)}.${process.pid}.tmp`);
  try {
    await makeFolder(dirname(path));
    const file = await open(temporary, 'w');
    try {
      for await (const piece of batched(pieces)) await file.writeFile(piece);
      await file.sync();
    } finally {
      await file.close();
    }
    await moveFile(temporary, path);
  } catch (error) {
    await rm(temporary, { force: true }).catch(() => undefined);
    const reason = whyUnusable(error);
    if (!reason) throw error;
    throw new InputError(`"${printable(path)}" cannot be written: ${reason}. Name another place.`);
  }
}
