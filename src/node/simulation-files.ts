import { existsSync, statSync } from 'node:fs';
import { readFile, rm } from 'node:fs/promises';
import { basename } from 'node:path';
import { z } from 'zod';
import { InputError } from '../common/errors.js';
import type { SimulationFiles } from '../simulation/files.js';
import { writeAtomically } from './atomic.js';

const TRUTH = '-truth.json';
const MAX_DENSE_CELLS = 1e9;
const earlierTruth = z.object({ files: z.array(z.string().regex(/^(-[a-z-]+)?\.tsv$/)) });

/** NAME, from `--out NAME.tsv` or `--out NAME`. */
export function simulationStem(out: string): string {
  const stem = out.replace(/\.tsv$/i, '');
  if (/\.(csv|txt|gz|biom|qza|xlsx|json)$|[/\\]$/i.test(out) || basename(stem) === '') {
    throw new InputError(`--out ${out}: the table is a TSV file. Give a name that ends in .tsv.`);
  }
  return stem;
}

/** A TSV file spells out its zeros. */
export function refuseHugeFile(features: number, samples: number): void {
  if (features * samples <= MAX_DENSE_CELLS) return;
  throw new InputError(
    `${features} species by ${samples} samples would fill more than 2 GB as text. Lower ` +
      '--species, --groups or --samples, or call simulate() from a script, where tables are sparse.',
  );
}

/** The endings of the files that an earlier simulation wrote under this name. */
async function earlierEndings(stem: string): Promise<string[]> {
  try {
    return [...earlierTruth.parse(JSON.parse(await readFile(stem + TRUTH, 'utf8'))).files, TRUTH];
  } catch {
    return [];
  }
}

/** Replaces an earlier simulation of the same name, but no other file unless forced. */
export async function writeSimulation(
  stem: string,
  { tables, truth }: SimulationFiles,
  force = false,
): Promise<string[]> {
  const files = Object.keys(tables);
  const endings = [...files, TRUTH];
  const folder = endings.find(
    (ending) => existsSync(stem + ending) && statSync(stem + ending).isDirectory(),
  );
  if (folder) throw new InputError(`${stem + folder} is a folder. Choose another --out.`);
  const earlier = await earlierEndings(stem);
  const foreign = endings.find((ending) => existsSync(stem + ending) && !earlier.includes(ending));
  if (foreign && !force) {
    throw new InputError(
      `${stem + foreign} exists and is not part of a simulation. Choose another --out, or add --force.`,
    );
  }
  for (const ending of earlier) await rm(stem + ending, { force: true });
  // The truth goes first: it marks the others as replaceable should this run be cut short.
  await writeAtomically(stem + TRUTH, `${JSON.stringify({ ...truth, files }, null, 2)}\n`);
  for (const ending of files) await writeAtomically(stem + ending, tables[ending]);
  return endings.map((ending) => stem + ending);
}
