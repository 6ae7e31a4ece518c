import type { Simulation } from './simulate.js';
import { tableLines } from '../common/delimited.js';
import { SUMMARY_COLUMNS } from '../numeric/summary.js';
import { countTableLines, metadataLines } from '../table/write.js';
import type { GroupedCounts } from '../table/types.js';
import type { Latent } from './latent.js';

/** A simulation as files. */
export interface SimulationFiles {
  /** Lines of text, by what follows NAME in the file's name. */
  tables: Record<string, Iterable<string>>;
  /** The contents of NAME-truth.json. */
  truth: Record<string, unknown>;
}

export function truthRecord({ counts, truth }: Simulation) {
  const { alpha0, theta0, groups, detection, habitatShape } = truth.hyperparameters;
  return {
    model: truth.model,
    seed: truth.seed,
    alpha0,
    theta0,
    detection,
    habitatShape,
    groups: groups.map((levy, j) => ({
      group: counts.groupNames[j],
      habitat: counts.habitats?.names[counts.habitats.ofGroup[j]],
      ...levy,
      exposure: counts.exposure[j],
      testExposure: truth.testExposure?.[j],
    })),
    diversity: truth.diversity,
  };
}

function* rateRows(latent: Latent, { groupNames, habitats }: GroupedCounts) {
  for (const [l, feature] of latent.featureIds.entries()) {
    for (const [j, group] of groupNames.entries()) {
      yield {
        feature,
        group,
        log_global_rate: latent.logRates[l],
        log_local_rate: latent.logLocalRates[j][l],
        log_habitat_rate: habitats && latent.logHabitatRates?.[habitats.ofGroup[j]][l],
      };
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
          [
            'feature',
            'group',
            'log_global_rate',
            'log_local_rate',
            ...(counts.habitats ? (['log_habitat_rate'] as const) : []),
          ],
          rateRows(latent, counts),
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
