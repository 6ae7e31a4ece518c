import type { Simulation } from './simulate.js';
import { tableLines } from '../common/delimited.js';
import { SUMMARY_COLUMNS } from '../numeric/summary.js';
import { countTableLines, metadataLines } from '../table/write.js';
import type { Latent } from './latent.js';

/** A simulation as files. */
export interface SimulationFiles {
  /** Lines of text, by what follows NAME in the file's name. */
  tables: Record<string, Iterable<string>>;
  /** The contents of NAME-truth.json. */
  truth: Record<string, unknown>;
}

export function truthRecord({ counts, truth }: Simulation) {
  const { alpha0, theta0, groups } = truth.hyperparameters;
  return {
    model: truth.model,
    seed: truth.seed,
    alpha0,
    theta0,
    groups: groups.map((levy, j) => ({
      group: counts.groupNames[j],
      ...levy,
      exposure: counts.exposure[j],
      testExposure: truth.testExposure?.[j],
    })),
    diversity: truth.diversity,
  };
}

function* rateRows({ featureIds, logRates, logLocalRates }: Latent, groupNames: string[]) {
  for (const [l, feature] of featureIds.entries()) {
    for (const [j, group] of groupNames.entries()) {
      yield { feature, group, log_global_rate: logRates[l], log_local_rate: logLocalRates[j][l] };
    }
  }
}

export function simulationFiles(simulation: Simulation): SimulationFiles {
  const { study, counts, test, latent, priorDiversity } = simulation;
  return {
    tables: {
      '.tsv': countTableLines(study.table),
      '-samples.tsv': metadataLines(study),
      ...(test && {
        '-test.tsv': countTableLines(test.table),
        '-test-samples.tsv': metadataLines(test),
      }),
      ...(latent && {
        '-clusters.tsv': tableLines(['feature', 'group', 'reads', 'rate'], latent.clusters),
        '-rates.tsv': tableLines(
          ['feature', 'group', 'log_global_rate', 'log_local_rate'],
          rateRows(latent, counts.groupNames),
        ),
      }),
      ...(priorDiversity && {
        '-prior-diversity.tsv': tableLines(
          ['measure', 'group', 'other', ...SUMMARY_COLUMNS, 'draws'],
          priorDiversity,
        ),
      }),
    },
    truth: truthRecord(simulation),
  };
}
