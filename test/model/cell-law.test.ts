import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { cellLawOnGpu, referenceCells } from '../../bench/support/cell-law.js';
import { exactCorrection } from '../../bench/support/exact-correction.js';
import { exactLogCoefficient, exactLogPmf } from '../../src/model/cell-law-exact.js';
import { cellLogPmf, cellShape } from '../../src/model/cell-law.js';
import { addCorrections, correctionNodes, locate } from '../../src/model/cell-law/correction.js';
import { alphaAxis, countAxis, NODES, spreadAxis } from '../../src/model/cell-law/grid.js';
import { stirlingRow } from '../../src/model/stirling.js';
import { Stream } from '../../src/random/stream.js';
import { forEachRounding } from '../support/gpu.js';
import { blankCells } from '../../src/model/cell-law/cells.js';

const reference = referenceCells(
  readFileSync(join(import.meta.dirname, '../fixtures/cell-law.tsv'), 'utf8'),
);

/** Cells of every size up to 2³¹ − 1, with rates around those that make the count likely. */
function randomCells(size: number) {
  const stream = new Stream(1, 0);
  return Array.from({ length: size }, (_, i) => {
    const count = i % 50 ? Math.ceil((2 ** 31 - 1) ** (stream.uniform() ** 2)) : 2 ** 31 - 1;
    const alpha = i % 10 ? 0.99 * stream.uniform() : i % 20 ? 0.99 : 0;
    const levy = { alpha, theta: 1, zeta: Math.exp(6 * stream.uniform() - 3) / count };
    const typical = Math.log(count) + (1 - alpha) * Math.log(levy.zeta);
    const logRate = typical + 2 - 12 * stream.uniform() ** 2;
    return { count, logRate, levy, logPmf: exactLogPmf(count, logRate, levy, 1) };
  });
}

/** ζ far above the exposure: nearly every read is its own cluster, and the count nearly Poisson. */
const nearlyPoisson = [1, 5, 8, 9, 40].flatMap((count) =>
  [0, 0.5, 0.9].flatMap((alpha) =>
    [30, 1e4, 1e7, 1e12].map((zeta) => {
      const levy = { alpha, theta: 1, zeta };
      const logRate = Math.log(1.3 * count) + (1 - alpha) * Math.log(zeta);
      return { count, logRate, levy, logPmf: exactLogPmf(count, logRate, levy, 1) };
    }),
  ),
);

const extremes = [1, 8, 9, 2 ** 31 - 1].flatMap((count) =>
  [0, 1e-9, 0.5, 0.99].flatMap((alpha) =>
    [-1e4, -90, -3, 0, 2.2, 21.4, 40].flatMap((logRate) =>
      [1e-17, 1, 1e17].map((zeta) => ({ count, logRate, levy: { alpha, theta: 1, zeta } })),
    ),
  ),
);

/** What the errors that WGSL allows in `exp` and `log` may add, at counts in the millions. */
const WORST_ROUNDING = 5e-3;

function expectAccurate(cells, values, slack = 0) {
  const likely = cells.filter(({ logPmf }) => logPmf > -60);
  expect(likely.length).toBeGreaterThan(cells.length / 2);
  cells.forEach((cell, i) => {
    expect(Number.isFinite(values[i])).toBe(true);
    if (cell.logPmf <= -60) return;
    const tolerance = (cell.levy.alpha <= 0.9 ? 1e-3 : 1e-2) + slack;
    expect(Math.abs(values[i] - cell.logPmf), JSON.stringify(cell)).toBeLessThan(tolerance);
  });
}

function describeFastForm(evaluate, slack = 0) {
  it('matches the reference values', async (context) => {
    expectAccurate(reference, await evaluate(reference, context), slack);
  });

  it('matches the exact routine for counts up to 2³¹ − 1', async (context) => {
    const cells = randomCells(1500);
    expectAccurate(cells, await evaluate(cells, context), slack);
  });

  it('matches the exact routine in the Poisson limit', async (context) => {
    expectAccurate(nearlyPoisson, await evaluate(nearlyPoisson, context));
  });

  it('keeps its digits when a million reads are nearly as many clusters', async (context) => {
    const cells = [0, 0.3, 0.6, 0.9].flatMap((alpha) =>
      [-2, -1, 0, 1, 2].map((z) => ({
        count: 1e6,
        logRate: Math.log(1e6) + z * 1e-3,
        levy: { alpha, theta: 1, zeta: 1 },
      })),
    );
    const values = await evaluate(cells, context);
    // A step of f32 in log H is 1e-6, and moves log P by up to 2e-3 here.
    cells.forEach(({ count, logRate, levy }, i) => {
      expect(Math.abs(values[i] - exactLogPmf(count, logRate, levy, 1))).toBeLessThan(1e-2);
    });
  });

  it('stays finite at absurd parameters', async (context) => {
    const values = await evaluate(extremes, context);
    extremes.forEach((cell, i) => {
      expect(Number.isFinite(values[i]), JSON.stringify(cell)).toBe(true);
      expect(values[i], JSON.stringify(cell)).toBeLessThan(1e-3);
    });
  });
}

describe('the exact cell law', () => {
  it('matches the reference values', () => {
    for (const { count, logRate, levy, logPmf } of reference) {
      const error = Math.abs(exactLogPmf(count, logRate, levy, 1) - logPmf);
      expect(error).toBeLessThan(Math.max(1e-6, 1e-9 * Math.abs(logPmf)));
    }
  });

  it('agrees with the Stirling recurrence where both apply', () => {
    const n = 40;
    const factorial = stirlingRow(n + 1, 0)[0];
    for (const alpha of [0, 0.01, 0.5, 0.99]) {
      for (const logW of [-60, -20, -1, 3, 12]) {
        const terms = stirlingRow(n, alpha).map((s, i) => s * Math.exp(logW * (i + 1)));
        const expected = Math.log(terms.reduce((a, b) => a + b) / factorial);
        expect(exactLogCoefficient(n, alpha, logW)).toBeCloseTo(expected, 7);
      }
    }
  });

  it('sums to one over counts', () => {
    const levy = { alpha: 0.6, theta: 2, zeta: 0.8 };
    let total = 0;
    for (let count = 0; count < 400; count++) total += Math.exp(exactLogPmf(count, 1, levy, 5));
    expect(total).toBeCloseTo(1, 8);
  });
});

function pointAt(alpha: number, count: number, spread: number) {
  return [alphaAxis.logBeta(alpha), countAxis.logCount(count), spreadAxis.spread(spread)] as const;
}

it('stores the exact correction at the nodes of its table', () => {
  const stream = new Stream(1, 1);
  const nodes = correctionNodes();
  const sizes = [NODES.alpha, NODES.count, NODES.spread];
  for (let draw = 0; draw < 300; draw++) {
    const [i, j, k] = sizes.map((size) => Math.floor(stream.uniform() * size));
    const point = pointAt(i / (sizes[0] - 1), j / (sizes[1] - 1), k / (sizes[2] - 1));
    const stored = nodes[(i * NODES.count + j) * NODES.spread + k];
    expect(stored).toBeCloseTo(exactCorrection(...point), 5);
  }
});

function correction(logBeta, logCount, spread) {
  const cells = Object.assign(blankCells(1), { size: 1, shapes: [{ logBeta }] });
  [cells.logCounts[0], cells.depths[0]] = [logCount, logCount + logBeta - spread];
  locate(cells);
  addCorrections(cells);
  return cells.logPmfs[0];
}

it.each([
  [0, 0.75, 1e-4],
  [0.75, 0.9, 5e-4],
  [0.9, 0.99, 1e-2],
])('interpolates the correction between nodes for α from %f to %f', (from, to, tolerance) => {
  const stream = new Stream(1, 2);
  for (let draw = 0; draw < 1000; draw++) {
    const alpha = alphaAxis.position(Math.log1p(-from - (to - from) * stream.uniform()));
    const point = pointAt(alpha, stream.uniform(), stream.uniform());
    expect(Math.abs(correction(...point) - exactCorrection(...point))).toBeLessThan(tolerance);
  }
});

describe('the fast form on the CPU', () => {
  describeFastForm((cells) =>
    cells.map(({ count, logRate, levy }) => cellLogPmf(count, logRate, cellShape(levy, 1))),
  );
});

forEachRounding((getGpu, rough) => {
  describeFastForm(
    async (cells, context) => cellLawOnGpu(await getGpu(context), cells),
    rough ? WORST_ROUNDING : 0,
  );
});
