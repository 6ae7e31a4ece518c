import { access, constants, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError } from '../common/errors.js';
import { writeAtomically } from '../node/atomic.js';
import { makeFolder } from '../node/file-system.js';
import { printable } from '../common/wording.js';

/** Where a command on a run writes, checked before the work starts: `out`, or else the run's folder. */
export async function resultsFolder(run: string, out?: string): Promise<string> {
  if (out === undefined && !(await stat(run)).isDirectory()) {
    throw new InputError(
      `${printable(run)} is a zipped run. Name a folder for the results with --out.`,
    );
  }
  const folder = out ?? run;
  try {
    await makeFolder(folder);
    await access(folder, constants.W_OK);
  } catch {
    throw new InputError(
      `The results cannot be written to "${printable(folder)}". Name another folder with --out.`,
    );
  }
  return folder;
}

/** Writes the files one after the other, and gives a sentence that names them. */
export async function writeResults(
  folder: string,
  files: Record<string, Parameters<typeof writeAtomically>[1]>,
): Promise<string> {
  for (const [name, contents] of Object.entries(files)) {
    await writeAtomically(join(folder, name), contents);
  }
  return `Wrote ${Object.keys(files).join(', ')} in ${printable(folder)}.`;
}

const printed = new Set<string>();

/** Each warning once: a result may carry one that was given while it was computed. */
export function printWarnings(warnings: readonly string[]): void {
  for (const warning of warnings) {
    if (!printed.has(warning)) process.stderr.write(`warning: ${printable(warning)}\n`);
    printed.add(warning);
  }
}
