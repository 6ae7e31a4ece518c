// Calls of node:fs that need more care than Node gives them.
import { mkdir, rename, stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

const UNUSABLE: Record<string, string> = {
  EEXIST: 'it is a file',
  EISDIR: 'it is a folder',
  ENOTDIR: 'part of its path is a file',
  ENOENT: 'it cannot be made',
  ENAMETOOLONG: 'its name is too long',
  EACCES: 'it may not be written',
  EPERM: 'it may not be written',
  EROFS: 'it is on a read-only disk',
};

/** What Windows answers while a virus scanner or an indexer has a new file open. */
const BUSY = ['EPERM', 'EACCES', 'EBUSY'];
const RETRY_MILLISECONDS = [10, 30, 100, 300, 1000, 3000];

export function errorCode(error: unknown): string {
  return (error as NodeJS.ErrnoException | undefined)?.code ?? '';
}

/** What is wrong with a path, if the error is about the path and not the machine. */
export function whyUnusable(error: unknown): string | undefined {
  return UNUSABLE[errorCode(error)];
}

/**
 * Makes a folder with its parents, and tells whether it is new. Node's own recursive `mkdir` never
 * returns where a parent exists and yet the answer is ENOENT, as under /proc.
 */
export async function makeFolder(path: string): Promise<boolean> {
  const parent = dirname(path);
  if (parent !== path && !(await stat(parent).catch(() => undefined))) await makeFolder(parent);
  try {
    await mkdir(path);
    return true;
  } catch (error) {
    if ((await stat(path).catch(() => undefined))?.isDirectory()) return false;
    throw error;
  }
}

/** `rename`, with patience for another program that holds either file for a moment. */
export async function moveFile(from: string, to: string): Promise<void> {
  for (const wait of RETRY_MILLISECONDS) {
    try {
      return await rename(from, to);
    } catch (error) {
      if (!BUSY.includes(errorCode(error))) throw error;
      await sleep(wait);
    }
  }
  return rename(from, to);
}
