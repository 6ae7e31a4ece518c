import { open, readFile, stat, type FileHandle } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError } from '../common/errors.js';
import { BUNDLE_MAGIC, type ByteSource } from '../store/bundle.js';
import { decodeCheckpoint, decodeRun, type OpenFile } from '../store/codec.js';
import { CHECKPOINT, MANIFEST, STUDY } from '../run/names.js';
import type { Checkpoint, Run } from '../run/types.js';
import { printable } from '../common/wording.js';

/** Node reads at most 2 GiB in one call. */
const LARGEST_READ = 1 << 30;

function fileSource(path: string, file: FileHandle, size: number): ByteSource {
  const read = async (offset: number, bytes: number) => {
    const target = new Uint8Array(bytes);
    for (let done = 0; done < bytes;) {
      const wanted = Math.min(bytes - done, LARGEST_READ);
      const { bytesRead } = await file.read(target, done, wanted, offset + done);
      if (bytesRead === 0) break;
      done += bytesRead;
    }
    return target.buffer;
  };
  return { name: printable(path), size, read };
}

async function statIfPresent(path: string) {
  return stat(path).catch((error: NodeJS.ErrnoException) => {
    if (error.code === 'ENOENT' || error.code === 'ENOTDIR') return undefined;
    throw error;
  });
}

/** Lets `work` open the files of a folder, and closes them afterwards. */
async function withFiles<T>(folder: string, work: (open: OpenFile) => Promise<T>): Promise<T> {
  const opened: FileHandle[] = [];
  try {
    return await work(async (name) => {
      const path = join(folder, name);
      if (!(await statIfPresent(path))?.isFile()) return undefined;
      const file = await open(path);
      opened.push(file);
      return fileSource(path, file, (await file.stat()).size);
    });
  } catch (error) {
    const { code, path = folder } = error as NodeJS.ErrnoException;
    if (code !== 'EACCES') throw error;
    throw new InputError(`${printable(path)} may not be read. Check its permissions.`);
  } finally {
    await Promise.all(opened.map((file) => file.close()));
  }
}

async function isBundle(source?: ByteSource): Promise<boolean> {
  const start = await source?.read(0, BUNDLE_MAGIC.length);
  return start !== undefined && new TextDecoder().decode(start) === BUNDLE_MAGIC;
}

/** What a folder holds, judged by contents: another program's run.json is not a run. */
export function runStatus(folder: string): Promise<'finished' | 'unfinished' | 'none'> {
  return withFiles(folder, async (open) => {
    const hasStudy = await isBundle(await open(STUDY));
    if (hasStudy && (await open(MANIFEST))) return 'finished';
    return hasStudy || (await isBundle(await open(CHECKPOINT))) ? 'unfinished' : 'none';
  });
}

export function readCheckpoint(folder: string): Promise<Checkpoint | undefined> {
  return withFiles(folder, async (open) => {
    const source = await open(CHECKPOINT);
    return source && decodeCheckpoint(source);
  });
}

/** Opens a finished run: its folder, or a zip of it such as the browser app saves. */
export function readRun(path: string): Promise<Run> {
  const place = printable(path);
  return withFiles(path, async (open) => {
    const found = await statIfPresent(path);
    if (!found) {
      throw new InputError(
        `${place} does not exist. Name the folder that \`phibp fit --out\` wrote.`,
      );
    }
    if (!found.isDirectory()) {
      const { unzipRun } = await import('../store/zip.js');
      return unzipRun(place, await readFile(path));
    }
    if (!(await open(MANIFEST)) && (await open(CHECKPOINT))) {
      throw new InputError(
        `The run in ${place} is not finished. If it has stopped, \`phibp resume\` goes on with it.`,
      );
    }
    return decodeRun(place, open);
  });
}
