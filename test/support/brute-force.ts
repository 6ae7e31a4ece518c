// The model simulated species by species and cell by cell, with none of the product's shortcuts.
import gammaln from '@stdlib/math-base-special-gammaln';
import { expect } from 'vitest';
import { drawLogLocalRate } from '../../src/model/cell-draws.js';
import { detectionChance } from '../../src/model/detection.js';
import type { Hyperparameters } from '../../src/model/parameters.js';
import { mean, sum, variance } from '../../src/numeric/summary.js';
import type { Stream } from '../../src/random/stream.js';
import { logGamma, poisson } from '../../src/random/variates.js';
import type { Run } from '../../src/run/types.js';
import { SparseBuilder } from '../../src/table/sparse.js';
import type { GroupedCounts } from '../../src/table/types.js';

export interface World {
  hyperparameters: Hyperparameters;
  exposure: number[];
  habitatOf?: number[];
}

const GROUPS = [0.2, 0.5, 0.7, 0.35].map((alpha, j) => ({ alpha, theta: 1 + j / 2, zeta: 0.05 }));
const CURVE = { floor: 0.02, midpoint: 1.3, slope: 2 };

/** Four shallow samples under every mix of detection and habitats. */
export const WORLDS: [string, World][] = (['none', 'cell', 'total'] as const).flatMap((kind) =>
  [undefined, 0.4].map((habitatShape): [string, World] => [
    `detection ${kind}${habitatShape ? ' and habitats' : ''}`,
    {
      hyperparameters: {
        ...{ alpha0: -0.2, theta0: 20, groups: GROUPS, habitatShape },
        detection: kind === 'none' ? undefined : { kind, ...CURVE },
      },
      exposure: [1, 2, 0.7, 1.5],
      habitatOf: habitatShape ? [0, 1, 0, 1] : undefined,
    },
  ]),
);

/** The jumps of τ₀ above e^`lowest`, by thinning within each unit of their log. */
export function globalJumps(stream: Stream, { alpha0, theta0 }: Hyperparameters, lowest = -14) {
  const density = (v: number) => theta0 * Math.exp(-alpha0 * v - gammaln(1 - alpha0));
  const jumps: number[] = [];
  for (let from = lowest; from < 4; from++) {
    const bound = Math.max(density(from), density(from + 1));
    for (let left = poisson(stream, bound); left > 0; left--) {
      const v = from + stream.uniform();
      if (stream.uniform() * bound < density(v) * Math.exp(-Math.exp(v))) jumps.push(v);
    }
  }
  return jumps;
}

function drawSpecies(stream: Stream, world: World, logGlobal: number) {
  const { groups, habitatShape: shape, detection } = world.hyperparameters;
  const { exposure, habitatOf = exposure.map(() => 0) } = world;
  const logRates = [...new Set(habitatOf)].map(
    () => logGlobal + (shape ? logGamma(stream, shape) - Math.log(shape) : 0),
  );
  const rates = groups.map((levy, j) =>
    Math.exp(drawLogLocalRate(stream, 0, logRates[habitatOf[j]], levy, 0)),
  );
  const read = () => rates.map((rate, j) => poisson(stream, rate * exposure[j]));
  const uniforms = groups.map(() => stream.uniform());
  const report = (counts: number[]) =>
    counts.map((count, j) => {
      if (!detection) return count;
      const [u, n] = detection.kind === 'cell' ? [uniforms[j], count] : [uniforms[0], sum(counts)];
      return u <= detectionChance(detection, n) ? count : 0;
    });
  const [counts, more] = [read(), read()];
  const doubled = report(counts.map((count, j) => count + more[j]));
  return { logGlobal, logRates, rates, counts, reported: report(counts), doubled };
}

/** A table with its true latent values, which are an exact draw from its posterior. */
export function bruteForce(stream: Stream, world: World) {
  const { hyperparameters, exposure, habitatOf } = world;
  const all = globalJumps(stream, hyperparameters).map((v) => drawSpecies(stream, world, v));
  const known = all.filter(({ reported }) => sum(reported) > 0);
  const builder = new SparseBuilder();
  known.forEach(({ reported }, l) => reported.forEach((count, j) => builder.add(l, j, count)));
  const groupNames = exposure.map((_, j) => `s${j + 1}`);
  const counts: GroupedCounts = {
    groupNames,
    exposure: Float64Array.from(exposure),
    cells: builder.build(known.length, exposure.length),
    sampleGroup: Uint32Array.from(exposure.keys()),
    sampleExposure: Float64Array.from(exposure),
    habitats: habitatOf && {
      names: [...new Set(habitatOf)].map((k) => `h${k + 1}`),
      ofGroup: Uint32Array.from(habitatOf),
    },
  };
  const withReads = ({ logRates, reported }: (typeof all)[0]) =>
    logRates.filter((_, k) => reported.some((count, j) => count > 0 && habitatOf?.[j] === k));
  const draw = {
    ...{ chain: 0, draw: 0, hyperparameters },
    logRates: Float32Array.from(known, ({ logGlobal }) => logGlobal),
    logHabitatRates: habitatOf && Float32Array.from(known.flatMap(withReads)),
  };
  const table = { featureIds: known.map((_, l) => `f${l + 1}`), sampleIds: groupNames };
  const run = {
    study: { table: { ...table, cells: counts.cells }, metadata: { columns: [] } },
    ...{ counts, kept: [draw], settings: { model: 'flexible' }, converged: true },
  } as unknown as Run;
  return { run, counts, draw, all, known, unseen: all.filter((one) => !known.includes(one)) };
}

/** Collects pairs of a true and a claimed value, and requires their mean gap to be only noise. */
export class Gaps {
  private readonly gaps = new Map<string, number[]>();

  add(name: string, truth: number, claimed: number): void {
    if (!this.gaps.has(name)) this.gaps.set(name, []);
    this.gaps.get(name)?.push(claimed - truth);
  }

  expectNone(limit = 4): void {
    const scores = [...this.gaps].map(([name, gaps]) => ({
      name,
      z: mean(gaps) / Math.sqrt(variance(gaps) / gaps.length + 1e-18),
    }));
    expect(scores.length).toBeGreaterThan(0);
    expect(scores.filter(({ z }) => !(Math.abs(z) < limit))).toEqual([]);
  }
}
