import { readRun } from '../../../node/run-folder.js';
import { abundance } from '../../../posterior/abundance.js';
import { latentClusters } from '../../../posterior/clusters.js';
import { abundanceFiles, clusterFiles } from '../../../posterior/files.js';
import type { RankOptions } from '../../../posterior/types.js';
import type { DrawFlags } from '../../draw-options.js';
import { withProgress } from '../../progress.js';
import { printWarnings, resultsFolder, writeResults } from '../../results.js';

export interface AbundanceFlags extends DrawFlags, RankOptions {
  features?: string[];
  top?: number;
  all?: boolean;
  groups?: string[];
  effort: number;
  clusters?: boolean;
  clusterDraws?: number;
}

/** A value that is itself a known name stays whole, commas and all. */
function splitNames(values: string[] | undefined, known: string[]): string[] | undefined {
  return values?.flatMap((value) =>
    known.includes(value) ? [value] : value.split(',').map((name) => name.trim()),
  );
}

export async function runAbundance(path: string, flags: AbundanceFlags): Promise<void> {
  const { out, features, top, all, groups, clusters, clusterDraws, ...options } = flags;
  const run = await readRun(path);
  const folder = await resultsFolder(path, out);
  const filter = {
    features: all ? ('all' as const) : splitNames(features, run.study.table.featureIds),
    top,
    groups: splitNames(groups, run.counts.groupNames),
  };
  const { notes, warnings, written } = await withProgress(async (task) => {
    const result = await abundance(run, { ...options, ...filter, ...task });
    const files = abundanceFiles(run, result);
    if (!clusters) return { ...result, written: await writeResults(folder, files) };
    const { draws, seed } = options;
    const latent = await latentClusters(run, {
      draws,
      seed,
      examples: clusterDraws,
      ...filter,
      ...task,
    });
    return {
      notes: [...result.notes, ...latent.notes],
      warnings: result.warnings,
      written: await writeResults(folder, { ...files, ...clusterFiles(run, latent) }),
    };
  });
  printWarnings(warnings);
  console.log([...notes, written].join('\n'));
}
