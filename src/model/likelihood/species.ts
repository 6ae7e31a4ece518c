// ∫ G^(−α₀−1) e^(−G) P(a species' counts | G) dG, as a log and without the factors d(n).
import type { Habitats, SparseCounts } from '../../table/types.js';
import type { Absence } from './absence.js';
import { interpolated, type OfLogRate } from './lattice.js';
import { GammaMixture } from './mixture.js';
import { findPeak, logIntegral } from './quadrature.js';

export type CellLaw = (group: number, count: number, logRate: number) => number;

/** One table under one value of the hyperparameters. */
export interface Setting {
  cells: SparseCounts;
  alpha0: number;
  /** κ_j. */
  kappas: readonly number[];
  law: CellLaw;
}

/** A population of one count up to this one recurs in many species, so it is tabulated. */
const LARGEST_TABULATED = 12;

function cellsOf({ start }: SparseCounts, species: number): number[] {
  return Array.from({ length: start[species + 1] - start[species] }, (_, i) => start[species] + i);
}

function likelyClusters({ count }: SparseCounts, own: readonly number[], least: number): number {
  return own.reduce((total, cell) => total + 1 + Math.log(count[cell]), least);
}

/** `logZeros` is the log chance of zeros in all the groups that the `own` cells do not cover. */
function withCells(
  { cells, law }: Setting,
  own: readonly number[],
  logZeros: OfLogRate,
): OfLogRate {
  return (logRate) => {
    let sum = logZeros(logRate);
    for (const cell of own) sum += law(cells.column[cell], cells.count[cell], logRate);
    return sum;
  };
}

function zerosBeside(
  own: readonly number[],
  k: number,
  { column }: SparseCounts,
  absence: Absence,
) {
  return (logRate: number) => {
    let sum = absence.inHabitat[k](logRate);
    for (const cell of own) sum -= absence.inGroup[column[cell]](logRate);
    return sum;
  };
}

/** With one rate for all groups. `filtered` is needed only if zeros may hide reads. */
export function sharedRateIntegral(setting: Setting, kappa: number, filtered?: Absence) {
  const { cells, alpha0, kappas } = setting;
  return (species: number): number => {
    const own = cellsOf(cells, species);
    const absentKappa = own.reduce((rest, cell) => rest - kappas[cells.column[cell]], kappa);
    const logZeros = filtered && zerosBeside(own, 0, cells, filtered);
    const outside: OfLogRate = logZeros
      ? (v) => -alpha0 * v - Math.exp(v) + logZeros(v)
      : (v) => -alpha0 * v - Math.exp(v) * (1 + Math.max(absentKappa, 0));
    const clusters = likelyClusters(cells, own, Math.max(-alpha0, 0));
    const guess = Math.log(clusters / (1 + kappa));
    return logIntegral(withCells(setting, own, outside), guess, clusters, own.length - alpha0);
  };
}

/** With a rate for each habitat, integrated out at every node of the global rate. */
export function habitatIntegral(
  setting: Setting,
  { names, ofGroup }: Habitats,
  shape: number,
  absence: Absence,
) {
  const { cells, alpha0, kappas } = setting;
  const habitatKappas = new Float64Array(names.length);
  ofGroup.forEach((k, j) => (habitatKappas[k] += kappas[j]));

  function population(k: number, own: readonly number[]) {
    const logCounts = withCells(setting, own, zerosBeside(own, k, cells, absence));
    const clusters = likelyClusters(cells, own, 0);
    const { first, step } = findPeak(logCounts, Math.log(clusters / habitatKappas[k]), clusters);
    const centre = first + step;
    const mixture = new GammaMixture(logCounts, own.length, shape, { centre, step });
    const logRatio: OfLogRate = (v) => mixture.logMean(v) - absence.fromHabitat[k](v);
    return { logRatio, rate: Math.exp(centre) };
  }

  const tabulated = new Map<number, ReturnType<typeof population>>();
  function knownPopulation(k: number, own: readonly number[]) {
    if (own.length > 1 || cells.count[own[0]] > LARGEST_TABULATED) return population(k, own);
    const key = cells.column[own[0]] * LARGEST_TABULATED + cells.count[own[0]];
    let known = tabulated.get(key);
    if (!known) {
      const { logRatio, rate } = population(k, own);
      tabulated.set(key, (known = { logRatio: interpolated(logRatio), rate }));
    }
    return known;
  }

  return (species: number): number => {
    const own = cellsOf(cells, species);
    const byHabitat = new Map<number, number[]>();
    for (const cell of own) {
      const k = ofGroup[cells.column[cell]];
      if (!byHabitat.get(k)?.push(cell)) byHabitat.set(k, [cell]);
    }
    const populations = Array.from(byHabitat, ([k, inside]) => knownPopulation(k, inside));
    const meanRate = populations.reduce((total, { rate }) => total + rate, 0) / names.length;
    const precision = populations.length * Math.min(shape, 1);
    const guess = Math.log(Math.min(meanRate, 1 + precision));
    const leftSlope = own.length - alpha0;
    // Far to the left the integrand is a power of G, and e^(−v) could overflow.
    const floor = Math.min(absence.lowestLogRate, guess - 20) - 20;
    const logIntegrand = (logRate: number) => {
      const v = Math.max(logRate, floor);
      let sum = leftSlope * (logRate - v) - alpha0 * v - Math.exp(v) + absence.everywhere(v);
      for (const { logRatio } of populations) sum += logRatio(v);
      return sum;
    };
    return logIntegral(logIntegrand, guess, precision, leftSlope);
  };
}
