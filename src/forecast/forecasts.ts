// The rows of prediction.tsv and new-group.tsv under one posterior draw. Sums over species of
// the paper's three components have laws of their own, so no species is visited.
import type { Stream } from '../random/stream.js';
import { poisson } from '../random/variates.js';
import type { Reading } from './collector.js';
import type { Prospect } from '../posterior/depth/types.js';
import { atEffort, visitsOf, type Visit } from '../posterior/depth/visit.js';
import { deficitsOf, effortToReach, studyDeficit } from './coverage.js';
import { drawMass, drawSetRate } from './mass.js';
import { drawNewSpecies } from './new-species.js';
import type { Scene } from './scene.js';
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

/** What one of the prospect's visits finds, besides more reads of its known clusters. */
function discoveries(
  stream: Stream,
  scene: Scene,
  prospect: Prospect,
  [index, visit]: [number, Visit],
  repeats: number,
) {
  const { levy, exposure } = visit;
  const arrivals = prospect.arrivalsIn(index);
  return {
    new_species: drawNewSpecies(stream, prospect.newSpeciesIn(index), repeats),
    new_to_group: Array.from({ length: repeats }, () => arrivals.quantile(stream.uniform())),
    reads_new_species: poisson(stream, exposure * drawMass(stream, levy, scene.unseen(visit))),
    reads_new_clusters: poisson(stream, exposure * drawMass(stream, levy, scene.unshown(visit))),
  };
}

export function* forecastReadings(
  stream: Stream,
  scene: Scene,
  added: ArrayLike<number>,
  { groupNames, efforts, repeats }: Questions,
): Generator<Reading<ForecastRow>> {
  const { groupShapes, masses } = scene;
  for (const effort of efforts) {
    const visits = visitsOf(scene.groups, added, effort);
    const prospect = scene.unreported.after(visits);
    const groups = visits.map((visit, j) => ({
      ...discoveries(stream, scene, prospect, [j, visit], repeats),
      reads_known_clusters: poisson(
        stream,
        visit.exposure * drawSetRate(stream, visit.levy, 0, groupShapes[j]),
      ),
      coverage: 1 - prospect.missedIn(j) / masses[j],
    }));
    const study: Figures = { new_species: drawNewSpecies(stream, prospect.newSpecies(), repeats) };
    for (const name of COMPONENTS) study[name] = groups.reduce((sum, own) => sum + own[name], 0);
    study.coverage = 1 - studyDeficit(scene, prospect);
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
    const visit = atEffort(first, effort);
    const prospect = scene.unreported.after([visit]);
    yield* readingsOf('', effort, discoveries(stream, scene, prospect, [0, visit], repeats));
  }
}

export function* coverageEffortReadings(
  scene: Scene,
  coverages: readonly number[],
  groupNames: readonly string[],
): Generator<Reading<CoverageEffortRow>> {
  for (const [index, deficit] of deficitsOf(scene, 1 - Math.max(...coverages)).entries()) {
    const group = index === 0 ? '' : groupNames[index - 1];
    for (const coverage of coverages) {
      yield [{ group, coverage }, effortToReach(deficit, 1 - coverage)];
    }
  }
}
