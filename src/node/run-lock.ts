// Each process that wants to write a run leaves a claim file in its folder and then looks for
// others' claims. Whoever sees a live one withdraws, so two can never both go on; and a dead
// process's claim can be removed without a race, because its name is never used again.
import { createHash, randomBytes } from 'node:crypto';
import { readFileSync, readlinkSync } from 'node:fs';
import { readdir, rm, stat, utimes, writeFile } from 'node:fs/promises';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError } from '../common/errors.js';
import { printable } from '../common/wording.js';

const CLAIM = /^\.lock-(?<machine>\w+)-(?<pid>\d+)-(?<birth>\d*)-\w+$/;
const HEARTBEAT_MS = 2000;
/** A claim whose process cannot be looked up is dead once it has not been touched for this long. */
const SILENCE_MS = 30_000;
/** More than the clocks of two machines can be expected to differ. */
const CLOCK_SKEW_MS = 600_000;
const ATTEMPTS = 4;

export interface Lock {
  /** Rejects if another process took this one for dead and went on with the run. */
  confirm(): Promise<void>;
  release(): Promise<void>;
}

function orEmpty(read: () => string): string {
  try {
    return read();
  } catch {
    return '';
  }
}

/** Names the space in which process IDs mean something; containers on one host differ in it. */
function machineId(): string {
  const namespace = orEmpty(() => readlinkSync('/proc/self/ns/pid'));
  return createHash('sha256').update(`${hostname()} ${namespace}`).digest('hex').slice(0, 12);
}

/** On Linux, whether a process has ended unreaped, and its start time, since IDs are reused. */
function processStatus(pid: number): { ended: boolean; birth: string } {
  const line = orEmpty(() => readFileSync(`/proc/${pid}/stat`, 'utf8'));
  const fields = line.slice(line.lastIndexOf(')') + 2).split(' ');
  return { ended: fields[0] === 'Z', birth: fields[19] ?? '' };
}

/** Whether the process that made a claim lives, or nothing if only a process with its ID is known to. */
function isRunning(pid: number, birth: string): boolean | undefined {
  try {
    process.kill(pid, 0);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EPERM') return false;
  }
  const status = processStatus(pid);
  if (status.birth === '' || birth === '') return undefined;
  return !status.ended && status.birth === birth;
}

async function lastTouched(path: string): Promise<number | undefined> {
  return (await stat(path).catch(() => undefined))?.mtimeMs;
}

async function hasHeartbeat(path: string, oldest: number): Promise<boolean> {
  const first = await lastTouched(path);
  if (first === undefined || Date.now() - first > oldest) return false;
  for (const end = Date.now() + SILENCE_MS; Date.now() < end;) {
    await sleep(HEARTBEAT_MS / 8);
    const latest = await lastTouched(path);
    if (latest !== first) return latest !== undefined;
  }
  return false;
}

/** Who else holds the folder, if anyone. Dead claims are removed. */
async function otherWriter(folder: string, own: string): Promise<string | undefined> {
  for (const name of await readdir(folder)) {
    const claim = CLAIM.exec(name)?.groups;
    if (!claim || name === own) continue;
    const path = join(folder, name);
    const local = claim.machine === machineId();
    const running = local ? isRunning(Number(claim.pid), claim.birth) : undefined;
    if (running ?? (await hasHeartbeat(path, local ? SILENCE_MS : CLOCK_SKEW_MS))) {
      return `process ${claim.pid}${local ? '' : ' on another machine'}`;
    }
    await rm(path, { force: true });
  }
  return undefined;
}

function claim(path: string, folder: string): Lock {
  const touch = () => utimes(path, new Date(), new Date());
  const heartbeat = setInterval(() => touch().catch(() => undefined), HEARTBEAT_MS).unref();
  return {
    async confirm() {
      if ((await lastTouched(path)) !== undefined) return;
      throw new Error(`${printable(folder)} was removed or taken over by another process.`);
    },
    async release() {
      clearInterval(heartbeat);
      await rm(path, { force: true });
    },
  };
}

/** Takes the sole right to write in an existing folder. */
export async function lockFolder(folder: string): Promise<Lock> {
  const owner = `${machineId()}-${process.pid}-${processStatus(process.pid).birth}`;
  for (let attempt = 1; ; attempt++) {
    const name = `.lock-${owner}-${randomBytes(4).toString('hex')}`;
    // An empty file, so that a full disk does not stand in the way.
    await writeFile(join(folder, name), '');
    const lock = claim(join(folder, name), folder);
    const other = await otherWriter(folder, name);
    if (other === undefined) return lock;
    await lock.release();
    if (attempt === ATTEMPTS) {
      throw new InputError(
        `${printable(folder)} is locked: another phibp (${other}) is writing it. ` +
          'Wait for that to end, or choose another folder.',
      );
    }
    // Two that arrive together both withdraw; a random wait lets one of them win.
    await sleep(100 * Math.random());
  }
}
