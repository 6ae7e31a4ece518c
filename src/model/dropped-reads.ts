// Draws of the reads that the pipeline dropped. Given them, the table is one without a filter:
// every other zero is a true zero, and every other species has no read at all.
import { Categories } from '../random/categories.js';
import type { Stream } from '../random/stream.js';
import { exponential, poisson } from '../random/variates.js';
import { drawLogHabitatRate } from './cell-draws.js';
import type { Community } from './community.js';
import { detectionChances, LARGEST_FILTERED } from './detection.js';
import { drawMtp, drawSeenJump } from './mtp.js';
import { globalLevy, laplaceExponent } from './parameters.js';
import { type RateWeights } from './rate-grid.js';
import { clusterSizes } from './zero-law.js';
import { dot } from '../numeric/linear.js';
import { exp, expm1, log, log1p } from '../numeric/quick.js';

/** Its seen jumps have log-series counts. */
const LOG_SERIES = { alpha: 0, theta: 1, zeta: 1 };
/** Up to this Gκ / a a log-series law is quicker to add up than to draw through its jump. */
const LARGEST_SUMMED_TILT = 30;

/** A cell that reads as 0. Its uniform U, which a greater count may pass, is above d(count). */
export interface DroppedCell {
  group: number;
  count: number;
  /** log H of the species in the group's habitat. */
  logRate: number;
}

/** One of a species that lost all its reads, with the number of its clusters. */
export interface ClusteredCell extends DroppedCell {
  clusters: number;
}

/** log H in a habitat that gave `clusters` clusters, usually none. It may be an unsampled one. */
export function drawHabitatRate(
  stream: Stream,
  { shape, kappas }: Community,
  habitat: number,
  logGlobal: number,
  clusters = 0,
): number {
  if (shape === Infinity) return logGlobal;
  return drawLogHabitatRate(stream, shape, logGlobal, kappas[habitat] ?? 0, clusters);
}

function drawNode(stream: Stream, prior: RateWeights, values: Float64Array, total: number) {
  let node = 0;
  for (let left = stream.uniform() * total; node < prior.length - 1; node++) {
    left -= prior[node] * values[node];
    if (left <= 0) break;
  }
  return node;
}

/**
 * Gives a function that draws the cells that a known species lost. A zero hides reads with less
 * than the chance of any cluster, so the candidates form one Poisson process, and the other zeros
 * cost a subtraction.
 */
export function droppedCellDrawer(
  stream: Stream,
  community: Community,
): (species: number) => DroppedCell[] {
  if (!community.hidesCells) return () => [];
  const { counts, layout, zeros, kappas, grid, draw } = community;
  const { populations, members } = layout;
  const hidden = kappas.map((kappa, k) => community.allHidden(community.habitatLogZero(k), kappa));
  const reportedBy = new Int32Array(zeros.length).fill(-1);
  const prior = new Float64Array(grid.rates.length);
  let priorOf = -1;
  let gap = 0;
  let cells: DroppedCell[] = [];

  const isCandidate = (hazard: number) => {
    if ((gap -= hazard) > 0) return false;
    gap = exponential(stream);
    return true;
  };
  const drawZeros = (species: number, groups: number[], first: number, logRate: number) => {
    const rate = exp(logRate);
    for (let i = first; i < groups.length; i++) {
      const [group, law] = [groups[i], zeros[groups[i]]];
      if (reportedBy[group] === species || !isCandidate(rate * law.kappa)) continue;
      const odds = law.hiddenOdds(rate);
      if (stream.uniform() * -expm1(-rate * law.kappa) * (1 + odds) > odds) continue;
      cells.push({ group, count: law.drawHiddenCount(stream, rate), logRate });
    }
  };
  // H is drawn on the grid's nodes, which is as exact for any smooth function of it as the rule.
  const drawEmptyHabitat = (species: number, habitat: number, logSilence: number) => {
    if (priorOf !== species) grid.habitatPrior(draw.logRates[(priorOf = species)], prior);
    const some = dot(prior, hidden[habitat]);
    if (stream.uniform() * -expm1(logSilence) * (exp(logSilence) + some) >= some) return;
    const rate = grid.rates[drawNode(stream, prior, hidden[habitat], some)];
    const groups = members[habitat];
    const hazards = groups.map((group) => log1p(zeros[group].hiddenOdds(rate)));
    const total = hazards.reduce((sum, hazard) => sum + hazard);
    let first = 0;
    let left = -log1p(stream.uniform() * expm1(-total));
    while (first < groups.length - 1 && (left -= hazards[first]) > 0) first++;
    const [group, logRate] = [groups[first], log(rate)];
    cells.push({ group, count: zeros[group].drawHiddenCount(stream, rate), logRate });
    drawZeros(species, groups, first + 1, logRate);
  };

  return (l) => {
    gap = exponential(stream);
    cells = [];
    for (let cell = counts.cells.start[l]; cell < counts.cells.start[l + 1]; cell++) {
      reportedBy[counts.cells.column[cell]] = l;
    }
    const globalRate = exp(draw.logRates[l]);
    for (let k = 0, at = populations.start[l]; k < members.length; k++) {
      if (at < populations.start[l + 1] && populations.habitat[at] === k) {
        drawZeros(l, members[k], 0, community.logRates[at++]);
      } else if (isCandidate(globalRate * kappas[k])) {
        // Thins the chance 1 − e^(−Gκ) to the habitat's own chance of a cluster.
        const logSilence = community.logSilence(globalRate, kappas[k]);
        const own = expm1(logSilence) / expm1(-globalRate * kappas[k]);
        if (stream.uniform() < own) drawEmptyHabitat(l, k, logSilence);
      }
    }
    return cells;
  };
}

/** Visits each known species that lost cells. */
export function drawDroppedCells(
  stream: Stream,
  community: Community,
  visit: (species: number, cells: DroppedCell[]) => void,
): void {
  const draw = droppedCellDrawer(stream, community);
  for (let l = 0; l < community.draw.logRates.length; l++) {
    const cells = draw(l);
    if (cells.length > 0) visit(l, cells);
  }
}

/**
 * Visits each species whose reads were all dropped, with its log G. Species are a Poisson process,
 * so these are independent of the table: they are those of a fresh table that go unreported.
 */
export function drawDroppedSpecies(
  stream: Stream,
  community: Community,
  visit: (logGlobal: number, cells: ClusteredCell[]) => void,
): void {
  const { zeros, kappas, kappa, shape, layout } = community;
  const { hyperparameters } = community.draw;
  const { detection } = hyperparameters;
  if (!detection) return;
  const chances = detectionChances(detection);
  const habitats = new Categories(kappas);
  const within = layout.members.map((own) => new Categories(own.map((j) => zeros[j].kappa)));
  const sizes = zeros.map(({ levy, exposure }) => clusterSizes(levy, exposure, LARGEST_FILTERED));

  /** The clusters in a habitat are negative binomial: fewer points, each of a log-series size. */
  const clustersAtPoint = (rate: number, k: number) => {
    if (shape === Infinity) return 1;
    // Of the points that H = G would give, those of size c are the share qᶜ a / (c G κ).
    const tilt = (rate * kappas[k]) / shape;
    let left = stream.uniform() * tilt;
    if (left * (1 + tilt) <= tilt) return 1;
    if (left > log1p(tilt)) return 0;
    if (tilt > LARGEST_SUMMED_TILT) {
      for (;;) {
        const size = drawMtp(stream, LOG_SERIES, tilt);
        if (size > 1) return size;
      }
    }
    const ratio = tilt / (1 + tilt);
    let size = 1;
    for (let power = ratio; power > 0 && (left -= power / size) > 0; power *= ratio) size++;
    return size;
  };
  /** A cluster's reads, or one more than can be dropped. */
  const readsOfCluster = (group: number) => {
    const own = sizes[group];
    let left = stream.uniform() * zeros[group].kappa;
    let reads = 1;
    while (reads <= LARGEST_FILTERED && (left -= own[reads]) > 0) reads++;
    return reads;
  };
  /** By group, the place of its cell among those of the present species, and its uniform. */
  const places = new Int32Array(zeros.length);
  const uniforms = new Float64Array(zeros.length);
  const byCell = detection.kind === 'cell';
  /** Stops at the first reported count. */
  const drawUnreported = (rate: number, points: number) => {
    const cells: ClusteredCell[] = [];
    let total = 0;
    for (let point = 0; point < points; point++) {
      const k = habitats.draw(stream);
      for (let left = clustersAtPoint(rate, k); left > 0; left--) {
        const group = layout.members[k][within[k].draw(stream)];
        if (!(places[group] < cells.length && cells[places[group]].group === group)) {
          places[group] = cells.push({ group, count: 0, logRate: NaN, clusters: 0 }) - 1;
          uniforms[group] = stream.uniform();
        }
        const cell = cells[places[group]];
        const reads = readsOfCluster(group);
        const count = byCell ? cell.count + reads : (total += reads);
        if (count > LARGEST_FILTERED) return [];
        if (uniforms[byCell ? group : cells[0].group] <= chances[count]) return [];
        cell.clusters++;
        cell.count += reads;
      }
    }
    return cells;
  };
  /** By habitat: the present species' clusters, which are cleared once its log rate there is drawn. */
  const clusters = new Float64Array(kappas.length);
  const logRates = new Float64Array(kappas.length);

  const pool = globalLevy(hyperparameters);
  for (let left = poisson(stream, laplaceExponent(pool, kappa)); left > 0; left--) {
    const jump = drawSeenJump(stream, pool, kappa);
    const rate = Math.max(jump.rate, 1e-200);
    const cells = drawUnreported(rate, jump.count);
    if (cells.length === 0) continue;
    const logGlobal = log(rate);
    for (const cell of cells) clusters[layout.habitatOf[cell.group]] += cell.clusters;
    for (const cell of cells) {
      const k = layout.habitatOf[cell.group];
      if (clusters[k] > 0)
        logRates[k] = drawHabitatRate(stream, community, k, logGlobal, clusters[k]);
      clusters[k] = 0;
      cell.logRate = logRates[k];
    }
    visit(logGlobal, cells);
  }
}
