import { readdir, rm, rmdir } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError } from '../common/errors.js';
import { encodeCheckpoint, runFiles } from '../store/codec.js';
import { CHECKPOINT, DERIVED_FILES, FIT_FILES, MANIFEST } from '../run/names.js';
import type { Checkpoint, Run } from '../run/types.js';
import { printable, quoteList } from '../common/wording.js';
import { writeAtomically } from './atomic.js';
import { errorCode, makeFolder, moveFile, whyUnusable } from './file-system.js';
import { lockFolder, type Lock } from './run-lock.js';
import { runStatus } from './run-reader.js';

/** Files are written here and then moved up, so that all a killed process leaves is in one place. */
const STAGING = '.phibp-staging';

const NO_ROOM = ['ENOSPC', 'EDQUOT', 'EFBIG'];

/** The one process that may write a run's folder. */
export class RunWriter {
  private readonly staging: string;
  private savedOnlyStart = false;

  constructor(
    private readonly folder: string,
    private readonly lock: Lock,
  ) {
    this.staging = join(folder, STAGING);
  }

  /** Refuses to replace a run without `force`, and a file that is not a run's at all. */
  async requireRoom(force = false): Promise<void> {
    const place = printable(this.folder);
    const status = await runStatus(this.folder);
    if (status === 'none') {
      const reserved = [...FIT_FILES, CHECKPOINT, ...DERIVED_FILES];
      const taken = (await readdir(this.folder)).filter((name) => reserved.includes(name));
      if (taken.length === 0) return;
      throw new InputError(
        `${place} is not a run, but holds ${quoteList(taken)}, which a run would replace. ` +
          'Choose another folder.',
      );
    }
    if (force) return;
    throw new InputError(
      status === 'finished'
        ? `${place} already holds a finished run. Choose another folder, or replace it with --force.`
        : `${place} holds an unfinished run. Go on with \`phibp resume\`, or start again with --force.`,
    );
  }

  async saveCheckpoint(checkpoint: Checkpoint): Promise<void> {
    await writeAtomically(join(this.staging, CHECKPOINT), encodeCheckpoint(checkpoint));
    await this.lock.confirm();
    await this.moveUp(CHECKPOINT);
    this.savedOnlyStart = checkpoint.iteration === 0;
  }

  /** Takes back the first checkpoint of a fit that the sampler then refused. */
  async withdrawStart(): Promise<void> {
    if (this.savedOnlyStart) await this.remove(CHECKPOINT);
  }

  /**
   * An earlier run stays whole until every new file is on disk. run.json marks a finished run: it
   * goes first and comes back last, and the checkpoint covers the moment between.
   */
  async saveRun(
    run: Run,
    onRemoved?: (names: string[]) => void,
    derived = DERIVED_FILES,
  ): Promise<void> {
    const files = runFiles(run);
    for (const [name, contents] of Object.entries(files)) {
      await writeAtomically(join(this.staging, name), contents);
    }
    await this.lock.confirm();
    const present = await readdir(this.folder, { withFileTypes: true });
    const stale = present
      .filter((entry) => !entry.isDirectory() && derived.includes(entry.name))
      .map(({ name }) => name);
    const unwritten = FIT_FILES.filter((name) => !(name in files));
    for (const name of [MANIFEST, ...stale, ...unwritten]) await this.remove(name);
    for (const name of Object.keys(files)) await this.moveUp(name);
    await this.remove(CHECKPOINT);
    if (stale.length > 0) onRemoved?.(stale);
  }

  async clearStaging(): Promise<void> {
    await rm(this.staging, { recursive: true, force: true });
  }

  private moveUp(name: string): Promise<void> {
    return moveFile(join(this.staging, name), join(this.folder, name));
  }

  private remove(name: string): Promise<void> {
    return rm(join(this.folder, name), { force: true });
  }
}

async function openFolder(folder: string): Promise<{ lock: Lock; isNew: boolean }> {
  try {
    const isNew = await makeFolder(folder);
    return { lock: await lockFolder(folder), isNew };
  } catch (error) {
    const cause = whyUnusable(error);
    if (!cause) throw error;
    throw new InputError(
      `"${printable(folder)}" cannot hold a run: ${cause}. Name another folder.`,
    );
  }
}

/** Runs `work` as the only writer of a folder. A folder made in vain is removed again. */
export async function withRunWriter<T>(
  folder: string,
  work: (writer: RunWriter) => Promise<T>,
): Promise<T> {
  const { lock, isNew } = await openFolder(folder);
  const writer = new RunWriter(folder, lock);
  try {
    await writer.clearStaging();
    return await work(writer);
  } catch (error) {
    if (!NO_ROOM.includes(errorCode(error))) throw error;
    throw new Error(
      `There is no room on the disk for ${printable(folder)}. What was saved before is whole: ` +
        'free some space, and `phibp resume` goes on from the last checkpoint, if there is one.',
      { cause: error },
    );
  } finally {
    // After a takeover the staging folder is the new writer's.
    const tidying = lock.confirm().then(() => writer.clearStaging());
    await tidying.catch(() => undefined);
    await lock.release();
    if (isNew) await rmdir(folder).catch(() => undefined);
  }
}
