import { findBacktest } from '../../../node/backtest-file.js';
import { readRun } from '../../../node/run-folder.js';
import { describePrediction } from '../../../forecast/describe.js';
import { futureLines, predictionFiles } from '../../../forecast/files.js';
import { simulateFuture } from '../../../forecast/future.js';
import { groupIndex } from '../../../forecast/new-group.js';
import { predict } from '../../../forecast/predict.js';
import type { AddedExposure, FutureOptions, NewGroup } from '../../../forecast/types.js';
import type { Run } from '../../../run/types.js';
import type { ForecastFlags } from '../../forecast-options.js';
import { withProgress } from '../../progress.js';
import { resultsFolder, writeResults } from '../../results.js';

export interface PredictFlags extends ForecastFlags {
  effort?: number[];
  addedExposure?: [group: string, exposure: number][];
  covariates?: Record<string, string>;
  newGroup?: NewGroup;
  newGroupLike?: string;
  habitat?: string;
  moreSamples?: number[];
  coverage?: number[];
  maxTimesSeen?: number;
  futures?: number;
  entropyDraws?: number;
  threads?: number;
}

const FUTURES = 'future-samples.tsv';
const NEW_GROUP_FUTURES = 'new-group-samples.tsv';

async function addedExposureOf(run: Run, flags: PredictFlags): Promise<AddedExposure | undefined> {
  if (flags.covariates) {
    const { futureExposure } = await import('../../../posterior/exposure.js');
    return futureExposure(run, flags.covariates);
  }
  if (!flags.addedExposure) return undefined;
  const added = new Float64Array(run.counts.groupNames.length);
  for (const [group, exposure] of flags.addedExposure) {
    added[groupIndex(run, group, '--added-exposure')] += exposure;
  }
  return added;
}

function futureFile(run: Run, efforts: number[], options: FutureOptions): Iterable<string> {
  function* cells() {
    for (const effort of new Set(efforts)) yield* simulateFuture(run, { ...options, effort });
  }
  return futureLines(cells(), run.study.table.taxonomy !== undefined);
}

export async function predictAction(path: string, flags: PredictFlags): Promise<void> {
  const { effort: efforts = [1], coverage: coverages, newGroupLike: like } = flags;
  const { habitat, moreSamples, maxTimesSeen, entropyDraws, futures, draws, seed } = flags;
  const run = await readRun(path);
  const backtest = await findBacktest(path, flags.backtest);
  const addedExposure = await addedExposureOf(run, flags);
  const newGroup = like === undefined ? flags.newGroup : { like };
  const folder = await resultsFolder(path, flags.out);

  const questions = {
    efforts,
    addedExposure,
    newGroup,
    habitat,
    moreSamples,
    coverages,
    maxTimesSeen,
  };
  const prediction = await withProgress((task) =>
    predict(run, {
      ...questions,
      entropyDraws,
      draws,
      seed,
      backtest,
      threads: flags.threads,
      ...task,
    }),
  );
  const samples = futures && {
    [FUTURES]: futureFile(run, efforts, { futures, seed, addedExposure }),
    [NEW_GROUP_FUTURES]: futureFile(run, efforts, {
      futures,
      seed,
      habitat,
      newGroup: newGroup ?? true,
    }),
  };
  // The samples go first: they alone can still be refused, and then nothing has changed.
  const written = await writeResults(folder, { ...samples, ...predictionFiles(prediction) });
  console.log([...describePrediction(prediction), written].join('\n'));
}
