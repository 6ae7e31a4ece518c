// The chances that a species shows no reads: in a group, in a habitat and anywhere.
import gammaln from '@stdlib/math-base-special-gammaln';
import { sum } from '../../numeric/summary.js';
import type { Habitats } from '../../table/types.js';
import type { CellShape } from '../cell-law.js';
import { detectionChances } from '../detection.js';
import type { Hyperparameters } from '../parameters.js';
import { addHabitatSizes, clusterSizes, logHiddenFactor } from './hidden.js';
import { interpolated, type OfLogRate } from './lattice.js';
import { GammaMixture } from './mixture.js';

const FINE_STEP = 0.15;

function sumOf(terms: readonly OfLogRate[]): OfLogRate {
  if (terms.length === 1) return terms[0];
  return interpolated((logRate) => terms.reduce((total, term) => total + term(logRate), 0));
}

/** log E[Z(H)] over a habitat's rate. Near 1 it comes from the mean of 1 − Z, to keep its digits. */
function mixedOverHabitat(logZero: OfLogRate, kappa: number, shape: number): OfLogRate {
  const focus = { centre: -Math.log(kappa), step: 2 * FINE_STEP };
  const present = new GammaMixture((u) => logComplement(logZero(u)), 1, shape, focus);
  const absent = new GammaMixture(logZero, 0, shape, focus);
  return interpolated((v) => {
    const chance = Math.exp(present.logMean(v));
    return chance < 0.5 ? Math.log1p(-chance) : absent.logMean(v);
  });
}

function logComplement(logChance: number): number {
  return Math.log(Math.max(-Math.expm1(logChance), Number.MIN_VALUE));
}

/** All are logs of chances. They leave out a filter on totals, which only `expectedSpecies` knows. */
export class Absence {
  /** Of a zero in group j, given log H. */
  readonly inGroup: OfLogRate[];
  /** Of zeros all through habitat k, given log H. */
  readonly inHabitat: OfLogRate[];
  /** The same given log G. */
  readonly fromHabitat: OfLogRate[];
  /** Of zeros in all groups, given log G. */
  readonly everywhere: OfLogRate;
  private readonly members: CellShape[][];
  private readonly kappas: number[];

  constructor(
    private readonly values: Hyperparameters,
    shapes: readonly CellShape[],
    { names, ofGroup }: Habitats,
  ) {
    const { detection, habitatShape: shape } = values;
    const chances = detection?.kind === 'cell' ? detectionChances(detection) : undefined;
    const groups = names.map((): number[] => []);
    ofGroup.forEach((k, j) => groups[k].push(j));
    this.members = groups.map((own) => own.map((j) => shapes[j]));
    this.kappas = this.members.map((own) => sum(own.map(({ kappa }) => kappa)));

    this.inGroup = shapes.map((own) => {
      if (!chances) return (u) => -Math.exp(u) * own.kappa;
      const sizes = clusterSizes([own]);
      return interpolated(
        (u) => logHiddenFactor(sizes, Math.exp(u), chances) - Math.exp(u) * own.kappa,
      );
    });
    this.inHabitat = this.kappas.map((kappa, k) =>
      chances ? sumOf(groups[k].map((j) => this.inGroup[j])) : (u) => -Math.exp(u) * kappa,
    );
    this.fromHabitat = this.kappas.map((kappa, k) => {
      if (shape === undefined) return this.inHabitat[k];
      if (chances) return mixedOverHabitat(this.inHabitat[k], kappa, shape);
      return (v) => -shape * Math.log1p((Math.exp(v) * kappa) / shape);
    });
    this.everywhere = sumOf(this.fromHabitat);
  }

  /** A log G below which a species almost never has two clusters. */
  get lowestLogRate(): number {
    return Math.log(Math.min(this.values.habitatShape ?? 1, 1) / (1 + sum(this.kappas))) - 20;
  }

  /** ∫ P(reported | G) τ₀(dG), by a trapezoid rule whose left tail is a geometric series. */
  expectedSpecies(): number {
    const { alpha0, theta0 } = this.values;
    const logHidden = this.hiddenTotal();
    const logConstant = Math.log(theta0) - gammaln(1 - alpha0);
    const density = (v: number) =>
      Math.exp(
        logConstant - alpha0 * v - Math.exp(v) + logComplement(this.everywhere(v) + logHidden(v)),
      );
    const step = Math.min(FINE_STEP, 0.7 / Math.sqrt(1 - alpha0));
    const first = this.lowestLogRate;
    let total = density(first) / -Math.expm1(-(1 - alpha0) * step);
    for (let v = first + step; v < Math.log(100 - 3 * alpha0); v += step) total += density(v);
    return step * total;
  }

  /** log[P(the filter on totals leaves nothing) / P(no read)], given log G. */
  private hiddenTotal(): OfLogRate {
    const { detection, habitatShape: shape } = this.values;
    if (detection?.kind !== 'total') return () => 0;
    const chances = detectionChances(detection);
    const byHabitat = this.members.map(clusterSizes);
    if (shape === undefined) return (v) => logHiddenFactor(byHabitat[0], Math.exp(v), chances);
    return (v) => {
      const sizes = new Float64Array(chances.length);
      byHabitat.forEach((own, k) =>
        addHabitatSizes(sizes, own, 1 / (shape * Math.exp(-v) + this.kappas[k]), shape),
      );
      return logHiddenFactor(sizes, 1, chances);
    };
  }
}
