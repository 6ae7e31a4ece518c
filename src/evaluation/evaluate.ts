import { LARGEST_SMALL_COUNT } from '../model/cell-law/grid.js';
import { checkRules } from '../common/option-rules.js';
import { drawLogLocalRate } from '../model/cell-draws.js';
import type { Stream } from '../random/stream.js';
import { poisson } from '../random/variates.js';
import { summarise } from '../numeric/summary.js';
import type { Run } from '../run/types.js';
import { selectRows, transpose } from '../table/sparse.js';
import type { SparseCounts, Study } from '../table/types.js';
import { forecastCaveats } from '../forecast/caveats.js';
import { countSets } from '../forecast/count-sets.js';
import { SimulatedCounts } from './simulated-counts.js';
import { drawsNote, forEachDraw, spreadDraws, streamFor } from '../forecast/draws.js';
import { FrequencyComparison } from './frequencies.js';
import { heldOutLogLikelihood } from './held-out-likelihood.js';
import { matchHeldOut } from './held-out.js';
import { drawKnownShapes, observedClusterCounts } from '../forecast/known-clusters.js';
import { scoreNewSpecies } from './score.js';
import { EVALUATE_RULES } from './options.js';
import { isPlain, outlookOf, type Outlook } from '../forecast/outlook.js';
import { drawNewClusterReads } from '../forecast/reads.js';
import { drawSetRate } from '../forecast/mass.js';
import { DeeperTable } from '../forecast/deeper-table.js';
import { Community } from '../model/community.js';
import { visitsOf } from '../posterior/depth/visit.js';
import type { EvaluateOptions, Evaluation } from './types.js';

/** The work that the default number of draws may take, in cells with a small count. */
const CELL_BUDGET = 6e6;
const LARGE_CELL_COST = 9;
/** With detection or habitats no likelihood is in closed form. */
const LAYERED_COST = 10;
const FEWEST_DRAWS = 10;

/** Species with small counts have their likelihood in closed form; the others need quadrature. */
function workOf({ count }: SparseCounts): number {
  return count.reduce((sum, n) => sum + (n > LARGEST_SMALL_COUNT ? LARGE_CELL_COST : 1), 0);
}

/** The fitted counts, and the observed clusters if there are any, with groups as rows. */
export function cellsByGroup(run: Run): { cells: SparseCounts; strains?: SparseCounts } {
  const groups = run.counts.groupNames.length;
  const strains = observedClusterCounts(run);
  return {
    cells: transpose(run.counts.cells, groups),
    strains: strains && transpose(strains, groups),
  };
}

/** Test counts of the fitted species. Their clusters are summed out, unless they are data. */
export function simulateKnownSpecies(
  stream: Stream,
  { cells: { start, column, count }, strains }: ReturnType<typeof cellsByGroup>,
  { draw, exposure, groups, rates }: Outlook,
  added: ArrayLike<number>,
): SimulatedCounts {
  const simulated = new SimulatedCounts(rates.length, groups.length);
  const absentRates = new Float64Array(rates.length);
  for (const [j, visit] of visitsOf(groups, added).entries()) {
    if (visit.exposure === 0) continue;
    const levy = draw.hyperparameters.groups[j];
    absentRates.set(rates);
    for (let cell = start[j]; cell < start[j + 1]; cell++) {
      const [l, n] = [column[cell], count[cell]];
      const local = strains
        ? drawSetRate(stream, visit.levy, rates[l], n - levy.alpha * strains.count[cell])
        : Math.exp(drawLogLocalRate(stream, n, draw.logRates[l], levy, exposure[j]));
      simulated.add(l, j, poisson(stream, visit.exposure * local));
      absentRates[l] = 0;
    }
    drawNewClusterReads(stream, absentRates, visit, (l, reads) => simulated.add(l, j, reads));
  }
  return simulated;
}

/** The same under detection or habitats: what the reported table gains. */
export function simulateGains(
  stream: Stream,
  run: Run,
  outlook: Outlook,
  added: ArrayLike<number>,
): SimulatedCounts {
  const { draw, groups } = outlook;
  const shapes = drawKnownShapes(stream, run.counts.cells, outlook);
  const simulated = new SimulatedCounts(draw.logRates.length, groups.length);
  new DeeperTable(stream, new Community(run.counts, draw), visitsOf(groups, added)).knownSpecies(
    (cell) => shapes[cell],
    (l, j, ofShownClusters, ofOthers) => simulated.add(l, j, ofShownClusters + ofOthers),
  );
  return simulated;
}

/** Scores a run on more reads of its samples. */
export async function evaluate(
  run: Run,
  test: Study,
  options: EvaluateOptions = {},
): Promise<Evaluation> {
  checkRules(EVALUATE_RULES, options);
  const { cells, groupNames } = run.counts;
  const heldOut = await matchHeldOut(run, test, options.effort);
  const work = (workOf(cells) + workOf(heldOut.cells)) * (isPlain(run) ? 1 : LAYERED_COST);
  const affordable = CELL_BUDGET / work;
  const draws = spreadDraws(run, options.draws ?? Math.max(FEWEST_DRAWS, affordable));

  const logLikelihood = heldOutLogLikelihood(run.counts, heldOut);
  const knownRows = run.study.table.featureIds.map((_, l) => l);
  const comparison = new FrequencyComparison(
    countSets(selectRows(heldOut.cells, knownRows), groupNames),
  );
  const byGroup = cellsByGroup(run);
  const values: number[] = [];
  await forEachDraw(draws, 'Scoring', options, (draw) => {
    const stream = streamFor('heldOut', options.seed, draw);
    values.push(logLikelihood(draw.hyperparameters));
    const outlook = outlookOf(run, draw);
    const simulated = isPlain(run)
      ? simulateKnownSpecies(stream, byGroup, outlook, heldOut.exposure)
      : simulateGains(stream, run, outlook, heldOut.exposure);
    comparison.add(comparison.read(simulated));
  });

  return {
    model: run.settings.model,
    test: test.source.name,
    effort: heldOut.effort,
    logLikelihood: { ...summarise(values), values },
    newSpecies: scoreNewSpecies(run, heldOut.exposure, heldOut.newSpecies, options.seed),
    caveats: forecastCaveats(run, options.backtest),
    warnings: heldOut.warnings,
    notes: drawsNote(run, draws.length, options.draws),
    ...comparison.result(),
  };
}
