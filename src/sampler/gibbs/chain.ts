import type { ModelSpec } from '../../model/priors.js';
import type { Stream } from '../../random/stream.js';
import { Clusters } from './clusters.js';
import { ConditionalDensity } from './density.js';
import type { GroupLayout, Layout } from './layout.js';
import {
  ALPHA0,
  alphaIndex,
  coordinateCount,
  GLOBAL_MASS,
  massIndex,
  logZetaIndex,
  Position,
  type MassScale,
} from './position.js';
import type { Lane } from './kernels/sweep.js';
import { StirlingTable } from './tables.js';
import { Walker } from './walker.js';

/** Moves that need no Stirling numbers cost next to nothing, so an iteration makes several. */
const CHEAP_ROUNDS = 3;
/** Past this every read is its own cluster, and the kernel's weights could overflow. */
const LARGEST_CLUSTER_WEIGHT = 2 ** 30;

/** A second proposal of α pays where its table costs less than the group's share of a sweep. */
function alphaProposals({ count, reads }: GroupLayout): number {
  return (count.at(-1) ?? 0) ** 2 < 50 * reads ? 2 : 1;
}

/** One chain on the host: its hyperparameters, their moves, and its Stirling tables. */
export class Chain {
  readonly position: Position;
  readonly clusters: Clusters;
  /** One for each coordinate, and a last one for the move of all κ_j together. */
  readonly logSteps: Float64Array;
  /** Group proposals since warm-up: accepted, and made. */
  readonly tally = new Float64Array(2);
  readonly tables: StirlingTable[];
  /** The columns that each group's next table gets. They decide the work, never the draws. */
  readonly widths: number[];
  private readonly density: ConditionalDensity;

  /** `spares` holds one table per group, shared by all chains, in which proposals are built. */
  constructor(
    private readonly layout: Layout,
    private readonly spec: ModelSpec,
    private readonly spares: StirlingTable[],
    private readonly scale: MassScale,
  ) {
    const coordinates = coordinateCount(layout.groups.length);
    this.position = new Position(new Float64Array(coordinates), spec, layout, scale);
    this.clusters = new Clusters(layout);
    this.density = new ConditionalDensity(this.position, this.clusters, layout, spec.priors);
    const firstStep = Math.min(1, 4 / Math.sqrt(layout.singletons.length));
    this.logSteps = new Float64Array(coordinates + 1).fill(Math.log(firstStep));
    this.tables = layout.groups.map((group) => new StirlingTable(group));
    this.widths = layout.groups.map(() => 0);
  }

  /** What the next sweep needs, group by group. */
  lanes(): Lane[] {
    const alpha0 = Math.fround(Math.min(this.position.alpha0(), 1 - 2 ** -24));
    const kappa = this.position.kappa();
    return this.layout.groups.map(({ exposure }, j) => {
      const { alpha, theta, zeta } = this.position.group(j);
      const weight = (theta * (zeta + exposure) ** alpha) / (1 + kappa);
      const clusterWeight = Math.fround(Math.min(weight, LARGEST_CLUSTER_WEIGHT));
      return { clusterWeight, alpha0, width: this.tables[j].width };
    });
  }

  /** Moves every hyperparameter given X, and returns the groups whose table has changed. */
  update(stream: Stream, gain: number): number[] {
    const walker = new Walker(stream, this.position.values, this.logSteps, gain);
    const histogram = this.clusters.histogram();
    const changed: number[] = [];
    if (this.spec.model !== 'gamma') {
      this.forEachGroup((j, logDensity) => {
        if (this.moveAlpha(walker, j, logDensity)) changed.push(j);
      });
    }
    for (let round = 0; round < CHEAP_ROUNDS; round++) {
      this.forEachGroup((j, logDensity) => this.moveMassAndZeta(walker, j, logDensity));
      if (this.scale === 'expected') this.moveScale(walker);
      this.moveGlobals(walker, histogram);
    }
    if (gain > 0) this.tally.fill(0);
    return changed;
  }

  private count(accepted: boolean): boolean {
    this.tally[0] += Number(accepted);
    this.tally[1]++;
    return accepted;
  }

  /** Gives `move` the log density of each group's parameters in turn, Stirling numbers aside. */
  private forEachGroup(move: (j: number, logDensity: () => number) => void): void {
    const { position, density } = this;
    let kappa = position.kappa();
    for (let j = 0; j < this.tables.length; j++) {
      const others = Math.max(kappa - position.group(j).expected, 0);
      move(j, () => {
        const group = position.group(j);
        return density.group(j, group) + density.global(others + group.expected);
      });
      kappa = others + position.group(j).expected;
    }
  }

  /** Tells whether α_j moved. */
  private moveAlpha(walker: Walker, j: number, logDensity: () => number): boolean {
    const { tables, spares } = this;
    const clusters = this.clusters.byGroup[j];
    const move = alphaIndex(j);
    let present = tables[j].logProduct(clusters);
    let proposed = NaN;
    const stirlingRatio = () => {
      spares[j].fill(this.position.group(j).alpha, this.widths[j]);
      proposed = spares[j].logProduct(clusters);
      return proposed - present;
    };
    let moved = false;
    for (let tries = alphaProposals(this.layout.groups[j]); tries > 0; tries--) {
      if (this.count(walker.walk(move, [move], logDensity, stirlingRatio))) {
        [tables[j], spares[j]] = [spares[j], tables[j]];
        present = proposed;
        moved = true;
      }
    }
    return moved;
  }

  private moveMassAndZeta(walker: Walker, j: number, logDensity: () => number): void {
    this.count(walker.walk(massIndex(j), [massIndex(j)], logDensity));
    if (this.spec.zeta !== 'learn') return;
    this.count(walker.walk(logZetaIndex(j), [logZetaIndex(j)], logDensity));
  }

  /** X pins the ratios of the κ_j far more tightly than their sum, so they also move together. */
  private moveScale(walker: Walker): void {
    const { position, density } = this;
    const { groups } = this.layout;
    const all = groups.map((_, j) => massIndex(j));
    walker.walk(this.logSteps.length - 1, all, () =>
      groups.reduce(
        (sum, _, j) => sum + density.group(j, position.group(j)),
        density.global(position.kappa()),
      ),
    );
  }

  private moveGlobals(walker: Walker, histogram: ReadonlyMap<number, number>): void {
    const { density } = this;
    const kappa = this.position.kappa();
    walker.walk(GLOBAL_MASS, [GLOBAL_MASS], () => density.global(kappa));
    if (this.spec.model === 'gamma') return;
    walker.walk(ALPHA0, [ALPHA0], () => density.global(kappa) + density.species(histogram));
  }
}
