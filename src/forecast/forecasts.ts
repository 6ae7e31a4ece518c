// The rows of prediction.tsv and new-group.tsv under one posterior draw. Sums over species of
// the paper's three components have laws of their own, so no species is visited.
import type { Stream } from '../random/stream.js';
import { poisson } from '../random/variates.js';
import type { Reading } from './collector.js';
import { effortToReach, groupDeficit, studyDeficit } from './coverage.js';
import { drawNewSpecies } from './new-species.js';
import { visitOf, visitsOf, type Visit } from './outlook.js';
import type { RateBins } from './rate-bins.js';
import { drawSetRate, type Scene } from './scene.js';
import type { CoverageEffortRow, ForecastRow, Quantity } from './types.js';

/** What is asked of every draw. */
export interface Questions {
  groupNames: readonly string[];
  efforts: readonly number[];
  /** Values of each forecast count per draw. */
  repeats: number;
}

type Figures = Partial<Record<Quantity, number | number[]>>;

const COMPONENTS = ['reads_new_species', 'reads_new_clusters', 'reads_known_clusters'] as const;

function* readingsOf(group: string, effort: number, figures: Figures) {
  for (const [quantity, value] of Object.entries(figures)) {
    yield [{ group, quantity, effort }, value] as Reading<ForecastRow>;
  }
}

/** What one group's visit finds, besides more reads of its known clusters. */
function discoveries(
  stream: Stream,
  scene: Scene,
  visit: Visit,
  absent: RateBins,
  repeats: number,
) {
  const { levy, exposure, reach } = visit;
  const arrivals = absent.detected(reach);
  return {
    new_species: drawNewSpecies(stream, scene.pool, [visit], repeats),
    new_to_group: Array.from({ length: repeats }, () => arrivals.quantile(stream.uniform())),
    reads_new_species: poisson(stream, exposure * drawSetRate(stream, levy, scene.hiddenRate)),
    reads_new_clusters: poisson(stream, exposure * drawSetRate(stream, levy, scene.knownRate)),
  };
}

export function* forecastReadings(
  stream: Stream,
  scene: Scene,
  added: ArrayLike<number>,
  { groupNames, efforts, repeats }: Questions,
): Generator<Reading<ForecastRow>> {
  const { pool, absent, groupShapes, masses } = scene;
  for (const effort of efforts) {
    const visits = visitsOf(scene.groups, added, effort);
    const groups = visits.map((visit, j) => ({
      ...discoveries(stream, scene, visit, absent[j], repeats),
      reads_known_clusters: poisson(
        stream,
        visit.exposure * drawSetRate(stream, visit.levy, 0, groupShapes[j]),
      ),
      coverage: 1 - groupDeficit(scene, j, absent[j], masses[j], visit.exposure),
    }));
    const study: Figures = { new_species: drawNewSpecies(stream, pool, visits, repeats) };
    for (const name of COMPONENTS) study[name] = groups.reduce((sum, own) => sum + own[name], 0);
    study.coverage = 1 - studyDeficit(scene, visits, masses);
    yield* readingsOf('', effort, study);
    for (const [j, figures] of groups.entries()) yield* readingsOf(groupNames[j], effort, figures);
  }
}

/** `first` is the new group's visit at effort 1. */
export function* newGroupReadings(
  stream: Stream,
  scene: Scene,
  first: Visit,
  { efforts, repeats }: Questions,
): Generator<Reading<ForecastRow>> {
  for (const effort of efforts) {
    const visit = visitOf(first.levy, effort * first.exposure);
    yield* readingsOf('', effort, discoveries(stream, scene, visit, scene.all, repeats));
  }
}

export function* coverageEffortReadings(
  scene: Scene,
  coverages: readonly number[],
  groupNames: readonly string[],
): Generator<Reading<CoverageEffortRow>> {
  const { groups, exposure, absent, masses } = scene;
  const deficits = groups.map(
    (_, j) => (effort: number) =>
      groupDeficit(scene, j, absent[j], masses[j], effort * exposure[j]),
  );
  const whole = (effort: number) => studyDeficit(scene, visitsOf(groups, exposure, effort), masses);
  for (const [index, deficit] of [whole, ...deficits].entries()) {
    const group = index === 0 ? '' : groupNames[index - 1];
    for (const coverage of coverages) {
      yield [{ group, coverage }, effortToReach(deficit, 1 - coverage)];
    }
  }
}
