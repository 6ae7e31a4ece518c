// Plain weighted UniFrac against phyloseq's, and what --tree adds to the work of `diversity`:
//
//   npm run study -- unifrac RUN TREE [DRAWS] [BACKEND]        (needs R with phyloseq)
import { execFileSync } from 'node:child_process';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import '../src/node.js';
import type { BackendOptions } from '../src/device/compute.js';
import { writeAtomically } from '../src/node/atomic.js';
import { readInputFile } from '../src/node/read-study.js';
import { readRun } from '../src/node/run-folder.js';
import { diversity } from '../src/posterior/diversity.js';
import type { DiversityOptions } from '../src/posterior/types.js';
import { unpackTree } from '../src/table/tree/read.js';
import { countTableLines } from '../src/table/write.js';

const SCRIPT = `suppressMessages(library(phyloseq))
counts <- read.delim("table.tsv", row.names = 1, check.names = FALSE, quote = "")
counts <- otu_table(as.matrix(counts[sapply(counts, is.numeric)]), taxa_are_rows = TRUE)
distances <- UniFrac(phyloseq(counts, read_tree("tree.nwk")), weighted = TRUE, normalized = TRUE)
cat(jsonlite::toJSON(as.vector(distances), digits = NA))`;

const [path, treePath, draws = '100', backend] = process.argv.slice(2);
const run = await readRun(path);
const tree = await unpackTree(await readInputFile(treePath));

async function timed(options: DiversityOptions) {
  const start = process.cpuUsage();
  const result = await diversity(run, { ...({ backend } as BackendOptions), ...options });
  const { user, system } = process.cpuUsage(start);
  return { result, seconds: (user + system) / 1e6 };
}

await timed({ draws: 2, tree });
const without = await timed({ draws: Number(draws) });
const { result, seconds } = await timed({ draws: Number(draws), tree });
console.log(
  `CPU seconds: ${without.seconds.toFixed(1)} without the tree, ${seconds.toFixed(1)} with it`,
);

const folder = await mkdtemp(join(tmpdir(), 'phibp-unifrac-'));
try {
  await writeAtomically(join(folder, 'table.tsv'), countTableLines(run.study.table));
  await writeAtomically(join(folder, 'tree.nwk'), tree.newick);
  const json = execFileSync('Rscript', ['-e', SCRIPT], { cwd: folder });
  const theirs = JSON.parse(json.toString()) as number[];
  const rows = result.beta.filter(({ measure }) => measure === 'weighted_unifrac');
  const gap = rows.reduce((most, row, i) => Math.max(most, Math.abs(row.observed - theirs[i])), 0);
  console.log(`Largest difference from phyloseq in ${rows.length} pairs: ${gap.toExponential(1)}`);
} finally {
  await rm(folder, { recursive: true });
}
