import { rarefy, type RarefyOptions } from '../../../evaluation/rarefy.js';
import { writeAtomically } from '../../../node/atomic.js';
import { readRun } from '../../../node/run-folder.js';
import { countTableLines } from '../../../table/write.js';
import { printWarnings } from '../../results.js';
import { describeWritten, requireRoom } from '../../table-output.js';

export interface RarefyFlags extends RarefyOptions {
  out: string;
  force?: boolean;
}

export async function rarefyAction(path: string, flags: RarefyFlags): Promise<void> {
  const { depth, seed, out, force } = flags;
  const { table, source, warnings } = rarefy(await readRun(path), { depth, seed });
  // Counts alone, which vegan and `biom convert` take as they are.
  const lines = () => countTableLines({ ...table, taxonomy: undefined });
  await requireRoom(out, lines(), force);
  await writeAtomically(out, lines());
  printWarnings(warnings);
  console.log([source.notes.at(-1), describeWritten(out, table)].join('\n'));
}
