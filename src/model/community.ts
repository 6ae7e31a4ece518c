// The model's meaning under one posterior draw: which rate a species has in a group, how likely a
// reported zero is, and what the species that the table lacks hold. With dropped-reads.ts and
// reported-species.ts it is all that callers need to know of detection and habitats.
import { addInto, blank } from '../numeric/blank.js';
import { habitatsOf, populationsOf, type Populations } from '../table/habitats.js';
import type { GroupedCounts } from '../table/types.js';
import type { Hyperparameters } from './parameters.js';
import { RateGrid, type RateWeights } from './rate-grid.js';
import { cellMisses, ZeroLaw } from './zero-law.js';
import { exp, expm1, log, log1p } from '../numeric/quick.js';

/** The part of a kept draw that the model reads. */
export interface LatentDraw {
  hyperparameters: Hyperparameters;
  logRates: Float32Array;
  logHabitatRates?: Float32Array;
}

/** log H of each population. Without habitats the populations are the species. */
export function populationRates(draw: LatentDraw): Float32Array {
  return draw.logHabitatRates ?? draw.logRates;
}

/** How a table's groups and species fall into habitats. A table without habitats is all one. */
export interface Layout {
  habitatOf: Uint32Array;
  /** The groups of each habitat. */
  members: number[][];
  populations: Populations;
}

/** A grid made for the table serves up to this multiple of its exposure. */
const DEPTH_IN_HAND = 1e4;

const layouts = new WeakMap<GroupedCounts, Layout>();

export function layoutOf(counts: GroupedCounts): Layout {
  const known = layouts.get(counts);
  if (known) return known;
  const habitats = habitatsOf(counts);
  const members = habitats.names.map((): number[] => []);
  habitats.ofGroup.forEach((habitat, group) => members[habitat].push(group));
  const populations = populationsOf(counts.cells, habitats);
  const layout = { habitatOf: habitats.ofGroup, members, populations };
  layouts.set(counts, layout);
  return layout;
}

/** The population of a species in a habitat, or −1 if it has no reads there. */
export function populationIn({ populations }: Layout, species: number, habitat: number): number {
  for (let at = populations.start[species]; at < populations.start[species + 1]; at++) {
    if (populations.habitat[at] === habitat) return at;
  }
  return -1;
}

/** A smaller chance is as good as none, and its inverse could overflow. */
const LEAST_LOG = -600;
/** Species at a node that are too few to matter to any sum. */
const NO_WEIGHT = 1e-14;

function withoutTail(chances: Float64Array): Float64Array {
  let end = chances.length;
  while (end > 1 && chances[end - 1] < 1e-250) end--;
  return chances.subarray(0, end);
}

/** Making one costs nothing per species. Tables on the grid are made when first asked for. */
export class Community {
  readonly layout: Layout;
  /** As `populationRates`. */
  readonly logRates: Float32Array;
  /** a, which is infinite without habitats. */
  readonly shape: number;
  /** Each group's zeros, at the exposure that it has. */
  readonly zeros: ZeroLaw[];
  /** Σ κ_j over each habitat, and over all. */
  readonly kappas: number[];
  readonly kappa: number;
  private readonly misses: Float64Array;
  private madeGrid: RateGrid | undefined;
  private unreported: RateWeights | undefined;
  private readonly byGroup: Float64Array[] = [];
  private readonly byHabitat: Float64Array[] = [];
  private readonly factors: { zero: Float64Array; overEmpty: Float64Array }[] = [];
  private readonly byGlobalRate: Float64Array[] = [];

  constructor(
    readonly counts: GroupedCounts,
    readonly draw: LatentDraw,
    /** The largest multiple of the table's exposure that will be asked about. */
    private readonly depth = 1,
  ) {
    const { groups, detection, habitatShape = Infinity } = draw.hyperparameters;
    this.layout = layoutOf(counts);
    this.logRates = populationRates(draw);
    this.shape = habitatShape;
    this.misses = cellMisses(detection);
    this.zeros = groups.map((_, group) => this.zeroLaw(group, counts.exposure[group]));
    this.kappas = this.layout.members.map((own) =>
      own.reduce((sum, group) => sum + this.zeros[group].kappa, 0),
    );
    this.kappa = this.kappas.reduce((sum, kappa) => sum + kappa, 0);
  }

  /** Whether this is the paper's model, with no filter and no habitats. */
  get isPlain(): boolean {
    return this.shape === Infinity && !this.draw.hyperparameters.detection;
  }

  /** Whether a zero of a known species can hide reads. */
  get hidesCells(): boolean {
    return this.misses.length > 1;
  }

  get grid(): RateGrid {
    if (this.madeGrid) return this.madeGrid;
    const { hyperparameters, logRates } = this.draw;
    const largest = Math.exp(logRates.reduce((a, b) => Math.max(a, b), -Infinity));
    const kappa = this.kappa * Math.max(1, this.depth / DEPTH_IN_HAND);
    return (this.madeGrid = new RateGrid(hyperparameters, kappa, largest));
  }

  /** The zeros of a group at any exposure, such as M + m. */
  zeroLaw(group: number, exposure: number): ZeroLaw {
    return new ZeroLaw(this.draw.hyperparameters.groups[group], exposure, this.misses);
  }

  /** log H behind a non-zero cell. */
  logRateOfCell(cell: number): number {
    return this.logRates[this.layout.populations.ofCell[cell]];
  }

  /** log Z_j(H) at the grid's nodes. */
  groupLogZero(group: number): Float64Array {
    return (this.byGroup[group] ??= this.zeros[group].logChances(this.grid.rates));
  }

  /** Σ log Z_j(H) over a habitat, at the grid's nodes. One past the last has no group yet. */
  habitatLogZero(habitat: number): Float64Array {
    if (this.byHabitat[habitat]) return this.byHabitat[habitat];
    const sum = blank(this.grid.rates.length);
    for (const group of this.layout.members[habitat] ?? []) addInto(sum, this.groupLogZero(group));
    return (this.byHabitat[habitat] = sum);
  }

  /** The log chance of no read at all from groups of one habitat with Σ κ_j = `kappa`, given G. */
  logSilence(globalRate: number, kappa: number): number {
    const clusters = globalRate * kappa;
    return this.shape === Infinity ? -clusters : -this.shape * log1p(clusters / this.shape);
  }

  /** The chance of reads that are all dropped, by H at the nodes, from Σ log Z_j and Σ κ_j. */
  allHidden(logZero: Float64Array, kappa: number): Float64Array {
    const { rates } = this.grid;
    const chances = blank(rates.length);
    for (let i = 0; i < rates.length && logZero[i] > LEAST_LOG; i++) {
      chances[i] = exp(logZero[i]) * -expm1(-logZero[i] - rates[i] * kappa);
    }
    return chances;
  }

  /** Turns Σ log Z_j(H) over groups of one habitat into the log chance of their zeros by G. */
  overHabitatFactor(logZero: Float64Array, kappa: number): Float64Array {
    if (this.shape === Infinity) return logZero;
    const { grid } = this;
    const extras = this.hidesCells
      ? grid.meansGivenGlobal(withoutTail(this.allHidden(logZero, kappa)))
      : undefined;
    const logs = blank(logZero.length);
    for (let node = 0; node < logs.length; node++) {
      const silent = this.logSilence(grid.rates[node], kappa);
      const extra = extras ? extras[node] : 0;
      if (extra === 0) logs[node] = Math.max(silent, LEAST_LOG);
      else logs[node] = silent > -1 ? log1p(expm1(silent) + extra) : log(exp(silent) + extra);
    }
    return logs;
  }

  /** The log chance that a habitat reports nothing of a species, by G at the grid's nodes. */
  logEmpty(habitat: number): Float64Array {
    return (this.byGlobalRate[habitat] ??= this.overHabitatFactor(
      this.habitatLogZero(habitat),
      this.kappas[habitat] ?? 0,
    ));
  }

  /** The rates H in a habitat of species that it does not report, from their global rates G. */
  ratesIfEmpty(habitat: number, globalRates: RateWeights): RateWeights {
    if (this.shape === Infinity) return globalRates;
    const { zero, overEmpty } = this.bayesFactors(habitat);
    const [weights, rates] = [blank(globalRates.length), blank(globalRates.length)];
    for (let node = 0; node < weights.length; node++) {
      if (globalRates[node] >= NO_WEIGHT) weights[node] = globalRates[node] * overEmpty[node];
    }
    const possible = this.grid.spread(weights, zero.length);
    for (let i = 0; i < zero.length; i++) rates[i] = possible[i] * zero[i];
    return rates;
  }

  /** E[f(H) | G, the habitat reports nothing] by G, from f at the nodes. `RateWeights` limits f. */
  meanIfEmpty(habitat: number, values: Float64Array): Float64Array {
    if (this.shape === Infinity) return values;
    const { zero, overEmpty } = this.bayesFactors(habitat);
    const weighted = blank(zero.length);
    for (let i = 0; i < zero.length; i++) weighted[i] = values[i] * zero[i];
    const means = this.grid.meansGivenGlobal(weighted);
    for (let node = 0; node < means.length; node++) means[node] *= overEmpty[node];
    return means;
  }

  /** For each habitat, the rates H of the table's species that have no population there. */
  strangers(): RateWeights[] {
    const { grid, layout } = this;
    const { start, habitat } = layout.populations;
    const all = new Float64Array(grid.rates.length);
    const present = layout.members.map(() => all.slice());
    this.draw.logRates.forEach((logRate, l) => {
      grid.add(all, logRate);
      for (let at = start[l]; at < start[l + 1]; at++) grid.add(present[habitat[at]], logRate);
    });
    return present.map((own, k) =>
      this.ratesIfEmpty(
        k,
        all.map((weight, i) => Math.max(0, weight - own[i])),
      ),
    );
  }

  /**
   * The global rates of the species whose cells are all zeros under `zeros`; `ratesIfEmpty` gives
   * their rates in a habitat. A filter on totals hides more species: see `drawDroppedSpecies`.
   */
  unseen(): RateWeights {
    return (this.unreported ??= this.grid.pool.map((weight, node) => {
      return weight * exp(this.kappas.reduce((sum, _, k) => sum + this.logEmpty(k)[node], 0));
    }));
  }

  /** The chance that a habitat reports nothing: by H, as far as it can, and its inverse by G. */
  private bayesFactors(habitat: number) {
    return (this.factors[habitat] ??= {
      zero: withoutTail(this.habitatLogZero(habitat).map(Math.exp)),
      overEmpty: this.logEmpty(habitat).map((own) => exp(-own)),
    });
  }
}
