import { unzipSync } from 'fflate';
import { InputError } from '../common/errors.js';
import { bytesSource } from './bundle.js';
import { decodeRun } from './codec.js';
import { MANIFEST, POSTERIOR, STATE, STUDY } from '../run/names.js';
import type { Run } from '../run/types.js';

const NEEDED = [MANIFEST, STUDY, POSTERIOR, STATE];

export function baseName(path: string): string {
  return path.split(/[/\\]/).at(-1) ?? '';
}

/** Reads a run from a zip of its files or of its folder. */
export async function unzipRun(place: string, archive: Uint8Array): Promise<Run> {
  let files: Record<string, Uint8Array | undefined>;
  try {
    files = unzipSync(archive, { filter: ({ name }) => NEEDED.includes(baseName(name)) });
  } catch {
    throw new InputError(
      `${place} is neither a run folder nor a whole zip of one. Name the folder that \`phibp fit --out\` wrote.`,
    );
  }
  const manifests = Object.keys(files).filter((path) => baseName(path) === MANIFEST);
  if (manifests.length > 1) {
    throw new InputError(`${place} holds ${manifests.length} runs. Unzip it and name one of them.`);
  }
  const folder = manifests[0]?.slice(0, -MANIFEST.length) ?? '';
  return decodeRun(place, async (name) => {
    const bytes = files[folder + name];
    return bytes && bytesSource(`${name} in ${place}`, bytes);
  });
}
