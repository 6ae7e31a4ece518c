// Reports under `total` with habitats: the generating function Π_k (1 + G u_k(z) / a)^(−a) at each node.
import { atan2, exp, log } from '../../../numeric/quick.js';
import { NODES, STEP } from '../kernels/grid.js';
import type { Pool, Reports, Setting } from './reports.js';
import { answer, complexExpm1Over, complexRise, missWeights, TOTALS_WIDTH } from './totals.js';

/** Terms of a binomial series, which give a power to 10⁻⁷ within this reach of 1. */
const TERMS = 6;
const REACH_OF_SERIES = 0.08;

/** A greater change would raise values that are only rounding, and needs other nodes. */
const REACH_OF_CHANGE = 0.3;

/** Below this Gκ, or Gκ_k / a, the chance of a report over G is a parabola in G to about 10⁻⁵. */
const PARABOLA_BELOW = 0.03;
/** From where the function's log is this low at every point, all species are reported. */
const LEAST_LOG_SIZE = -28;

/** For a node so many below three others: their weights in its value, if that is G times a parabola. */
const EXTRAPOLATIONS = Array.from({ length: NODES }, (_, below) => {
  const [x, known] = [exp(-STEP * below), [1, exp(STEP), exp(2 * STEP)]];
  return known.map((own) =>
    known.reduce(
      (all, other) => (other === own ? all : (all * (x - other)) / (own - other)),
      x / own,
    ),
  );
});

/** Whether u has changed at some point by more than this share. */
function isBeyond(share: number, old: Float64Array, summary: Float64Array): boolean {
  for (let i = 1; i < TOTALS_WIDTH; i += 2) {
    const gap = (summary[i] - old[i]) ** 2 + (summary[i + 1] - old[i + 1]) ** 2;
    if (!(gap < share * share * (old[i] * old[i] + old[i + 1] * old[i + 1]))) return true;
  }
  return false;
}

/**
 * A move tries many summaries of one habitat in a row. So that habitat is _opened_: the reach is
 * expanded in the relative change of its u at each point, and the nodes catch up when it is closed.
 */
export class HabitatTotalReports implements Reports {
  private setting!: Setting;
  private chances: Float64Array = new Float64Array();
  /** Works out far trials afresh. */
  private spare?: HabitatTotalReports;
  private omega: Float64Array = new Float64Array();
  /** The nodes at which the function is worked out. */
  private first = 0;
  private end = 0;
  /** By node and point. */
  private readonly values = new Float64Array(NODES * TOTALS_WIDTH);
  private readonly changed = new Float64Array(NODES * TOTALS_WIDTH);
  /** A pool's weights on those nodes, with the lower ones folded in. */
  private readonly weights = new Float64Array(NODES);
  /** The ratios of successive binomial coefficients. */
  private readonly ratios = new Float64Array(TERMS);
  /** The open habitat, and the summary and reach at which it was opened. */
  private open: { habitat: number; summary: Float64Array; reach: number } | undefined;
  /** By point and term. */
  private readonly series = new Float64Array(TERMS * TOTALS_WIDTH);

  setChances(chances: Float64Array): void {
    if (chances !== this.chances) this.omega = missWeights(chances);
    this.chances = chances;
  }

  reset(setting: Setting): void {
    const { summaries, rates, shape, nodes } = (this.setting = setting);
    this.open = undefined;
    for (let n = 0; n < TERMS; n++) this.ratios[n] = (-n - shape) / (n + 1);
    let [kappa, largest] = [0, 0];
    for (const summary of summaries) {
      kappa += summary[0];
      largest = Math.max(largest, summary[0]);
    }
    const first = log(PARABOLA_BELOW / (rates[0] * Math.max(kappa, largest / shape))) / STEP;
    this.first = Math.max(Math.min(Math.floor(first), nodes - 3), 0);
    for (this.end = this.first; this.end < nodes;)
      if (this.tabulate(this.end++) < LEAST_LOG_SIZE) break;
  }

  reach(pool: Pool): number {
    const { open, setting, values } = this;
    if (open) {
      const summary = setting.summaries[open.habitat];
      if (isBeyond(REACH_OF_CHANGE, open.summary, summary)) this.reset(setting);
      else this.change(open.summary, summary, values);
    }
    this.open = undefined;
    return this.reachOf(pool, values);
  }

  trial(pool: Pool, habitat: number, summary: Float64Array): number {
    const { series, ratios } = this;
    const open = this.open?.habitat === habitat ? this.open : this.expand(pool, habitat);
    const old = open.summary;
    if (isBeyond(REACH_OF_SERIES, old, summary)) {
      return isBeyond(REACH_OF_CHANGE, old, summary)
        ? this.afresh(pool, this.setting.summaries.with(habitat, summary))
        : this.reachOf(pool, this.change(old, summary, this.changed));
    }
    let reach = open.reach;
    for (let i = 1; i < TOTALS_WIDTH; i += 2) {
      const size = 1 / (old[i] * old[i] + old[i + 1] * old[i + 1]);
      const x = (summary[i] * old[i] + summary[i + 1] * old[i + 1]) * size - 1;
      const y = (summary[i + 1] * old[i] - summary[i] * old[i + 1]) * size;
      let real = 0;
      let imaginary = 0;
      for (let n = TERMS - 1, at = TERMS * (i - 1) + 2 * n; n >= 0; n--, at -= 2) {
        const u = ratios[n] * (real + series[at]);
        const v = ratios[n] * (imaginary + series[at + 1]);
        real = u * x - v * y;
        imaginary = u * y + v * x;
      }
      reach -= this.omega[i - 1] * real - this.omega[i] * imaginary;
    }
    return reach;
  }

  private afresh(pool: Pool, summaries: Float64Array[]): number {
    const spare = (this.spare ??= new HabitatTotalReports());
    spare.setChances(this.chances);
    spare.reset({ ...this.setting, summaries });
    return spare.reach(pool);
  }

  private reachOf(pool: Pool, values: Float64Array): number {
    const { omega, first, end, weights } = this;
    weights.set(pool.weights);
    for (let node = 0; node < first; node++) {
      const shares = EXTRAPOLATIONS[first - node];
      for (let i = 0; i < 3; i++) weights[first + i] += shares[i] * weights[node];
    }
    let sum = 0;
    for (let node = first, at = TOTALS_WIDTH * first; node < NODES; node++) {
      let missed = 0;
      for (let i = 0; node < end && i < TOTALS_WIDTH; i += 2, at += 2) {
        missed += omega[i] * values[at] - omega[i + 1] * values[at + 1];
      }
      sum += weights[node] * (1 - missed);
    }
    return sum;
  }

  /** Term n at a point is the weighted sum of f qⁿ over the nodes, with q = u / (u + a / G). */
  private expand(pool: Pool, habitat: number) {
    const { series, values, weights } = this;
    const { summaries, rates, shape } = this.setting;
    const reach = this.reach(pool);
    const summary = summaries[habitat].slice();
    series.fill(0);
    for (let node = this.first, at = TOTALS_WIDTH * node; node < this.end; node++) {
      const base = shape / rates[node];
      for (let i = 1, to = 0; i < TOTALS_WIDTH; i += 2, at += 2) {
        const u = base + summary[i];
        const v = summary[i + 1];
        const size = 1 / (u * u + v * v);
        const x = (summary[i] * u + v * v) * size;
        const y = base * v * size;
        let real = weights[node] * values[at];
        let imaginary = weights[node] * values[at + 1];
        for (let n = 0; n < TERMS; n++) {
          const held = real * y + imaginary * x;
          series[to++] += real = real * x - imaginary * y;
          series[to++] += imaginary = held;
        }
      }
    }
    return (this.open = { habitat, summary, reach });
  }

  /** Fills `next` with the function after one habitat's change. */
  private change(old: Float64Array, summary: Float64Array, next: Float64Array): Float64Array {
    const { values, ratios } = this;
    const { rates, shape } = this.setting;
    const reach = (REACH_OF_SERIES / Math.max(shape, 1)) ** 2;
    for (let node = this.first, at = TOTALS_WIDTH * node; node < this.end; node++) {
      const base = shape / rates[node];
      for (let i = 1; i < TOTALS_WIDTH; i += 2, at += 2) {
        // The habitat's factor changes by (1 + x + iy)^(−a).
        const u = base + old[i];
        const v = old[i + 1];
        const du = summary[i] - old[i];
        const dv = summary[i + 1] - v;
        const size = 1 / (u * u + v * v);
        const x = (du * u + dv * v) * size;
        const y = (dv * u - du * v) * size;
        let real = 1;
        let imaginary = 0;
        if (x * x + y * y < reach) {
          for (let n = TERMS - 1; n >= 0; n--) {
            const held = ratios[n] * (real * y + imaginary * x);
            real = 1 + ratios[n] * (real * x - imaginary * y);
            imaginary = held;
          }
        } else {
          complexRise(-shape, x, y);
          real -= shape * answer[0];
          imaginary -= shape * answer[1];
        }
        const held = values[at] * imaginary + values[at + 1] * real;
        next[at] = values[at] * real - values[at + 1] * imaginary;
        next[at + 1] = held;
      }
    }
    return next;
  }

  /** Fills a node of the present function. Returns the log of its largest size. */
  private tabulate(node: number): number {
    const { values, setting } = this;
    const { summaries, rates, shape } = setting;
    const factor = rates[node] / shape;
    let least = Infinity;
    for (let i = 0, at = TOTALS_WIDTH * node; i < TOTALS_WIDTH; i += 2, at += 2) {
      // Every factor turns the product clockwise by less than a right angle.
      let x = 1;
      let y = 0;
      let logSize = 0;
      let turns = 0;
      for (let k = 0; k < summaries.length; k++) {
        const summary = summaries[k];
        const u = 1 + factor * summary[1 + i];
        const v = factor * summary[2 + i];
        const next = x * v + y * u;
        if (y <= 0 && next > 0 && x < 0) turns++;
        x = x * u - y * v;
        y = next;
        if (Math.abs(x) + Math.abs(y) < 1e100) continue;
        x /= 1e100;
        y /= 1e100;
        logSize += log(1e100);
      }
      logSize += 0.5 * log(x * x + y * y);
      least = Math.min(least, logSize);
      complexExpm1Over(-shape, logSize, atan2(y, x) - 2 * Math.PI * turns);
      values[at] = 1 - shape * answer[0];
      values[at + 1] = -shape * answer[1];
    }
    return -shape * least;
  }
}
