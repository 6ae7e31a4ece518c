// Whatever a move does with the rates, e^rise must average, over the rates' posterior, to the ratio
// of the marginal posteriors. `marginalLogLikelihood` gives that ratio with no part of the sampler.
import { describe, expect, it } from 'vitest';
import { mcseMean } from '../../../src/diagnostics/convergence.js';
import { marginalLogLikelihood } from '../../../src/model/likelihood.js';
import { DEFAULT_PRIORS, logPrior } from '../../../src/model/priors.js';
import { logit } from '../../../src/numeric/special.js';
import { mean, median } from '../../../src/numeric/summary.js';
import { LayeredBatch } from '../../../src/sampler/layered/batch.js';
import { LayeredChain, layeredProblem } from '../../../src/sampler/layered/chain.js';
import { createLayeredCpuEngine } from '../../../src/sampler/layered/kernels/cpu/engine.js';
import { layOutLayers, listOf } from '../../../src/sampler/layered/kernels/layout.js';
import { CurveMove } from '../../../src/sampler/layered/moves/curve.js';
import { GroupMove } from '../../../src/sampler/layered/moves/groups.js';
import { HabitatMove } from '../../../src/sampler/layered/moves/habitats.js';
import { FOLLOWING, MemberMove } from '../../../src/sampler/layered/moves/members.js';
import { mapPlaces } from '../../../src/sampler/layered/moves/move.js';
import { ScaleMove } from '../../../src/sampler/layered/moves/scales.js';
import { CarriedShapeMove, ShapeMove } from '../../../src/sampler/layered/moves/shape.js';
import { startChains, startingMoments } from '../../../src/sampler/layered/start.js';
import { GlobalTuning } from '../../../src/sampler/marginal/warmup/global-tuning.js';
import { simulate } from '../../../src/simulation/simulate.js';
import { findTransfers, transfer } from '../../../src/sampler/layered/warmup/modes.js';
import { TunedMove } from '../../../src/sampler/layered/warmup/tuned-move.js';
import { SlotView } from '../../../src/sampler/layered/kernels/cpu/view.js';
import { aimAt } from '../../../src/sampler/layered/kernels/aim.js';
import { logLikelihood } from '../../../src/sampler/layered/kernels/cpu/population.js';
import { TunedCurve } from '../../../src/sampler/layered/warmup/tuned-curve.js';

const [WARMUP, DRAWS] = [60, 1200];
const LARGEST_Z = 4.5;

function logPosterior({ counts, priors }, values) {
  const { theta0, groups, detection, habitatShape } = values;
  const terms = [
    [priors.theta0, Math.log(theta0)],
    [priors.habitatShape, Math.log(habitatShape)],
    [priors.detectionMidpoint, detection.midpoint],
    [priors.detectionSlope, Math.log(detection.slope)],
    [priors.detectionFloor, logit(detection.floor)],
    ...groups.flatMap(({ alpha, theta, zeta }) => [
      [priors.alpha, logit(alpha)],
      [priors.theta, Math.log(theta)],
      [priors.zeta, Math.log(zeta)],
    ]),
  ];
  return terms.reduce(
    (sum, term) => sum + logPrior(...term),
    marginalLogLikelihood(counts, values),
  );
}

/** One chain that stays at the hyperparameters from which its table was drawn. */
async function heldAtTruth(detection) {
  const { counts, truth } = await simulate({
    detection,
    habitats: 2,
    groups: 5,
    theta0: 12,
    seed: 4,
  });
  const { alpha0, theta0, groups, detection: curve, habitatShape } = truth.hyperparameters;
  const spec = { model: 'flexible', zeta: 'learn', priors: DEFAULT_PRIORS, detection };
  const layout = layOutLayers(counts, spec);
  const problem = layeredProblem({ counts, spec, seed: 3 }, layout);
  const chain = new LayeredChain(problem, 0);
  const engine = createLayeredCpuEngine(layout, 3, [0]);
  await engine.writeRows(startChains(problem, [chain], [0]));
  groups.forEach(({ alpha, theta, zeta }, j) => {
    const kappa = (theta * ((zeta + counts.exposure[j]) ** alpha - zeta ** alpha)) / alpha;
    chain.coordinates.set([logit(alpha), Math.log(kappa), Math.log(zeta)], 3 * j);
  });
  chain.rawAlpha0 = -Math.log1p(-alpha0);
  chain.logTheta0 = Math.log(theta0);
  chain.logShape = Math.log(habitatShape);
  chain.curve = [curve.midpoint, Math.log(curve.slope), -3];

  const batch = new LayeredBatch(problem, engine, [chain], 0, new GlobalTuning(problem));
  const update = (iteration) =>
    batch.updateRates({ iteration, walks: iteration % 4 === 0, poolTries: 0, learning: true });
  const tuning = startingMoments(problem);
  for (let iteration = 0; iteration < WARMUP; iteration++) {
    await engine.tune(tuning.moments);
    await update(iteration);
    tuning.learn(batch.centred, [0], 1 / (4 + iteration / 3));
  }
  return { batch, chain, engine, update, target: { counts, priors: problem.priors } };
}

function movesOf(batch) {
  const { groups, layout } = batch.problem;
  const following = new Float64Array(FOLLOWING.stride * groups).fill(0.1).map((x, i) => {
    const field = i % FOLLOWING.stride;
    return field >= FOLLOWING.reaches && field < FOLLOWING.slopes ? 4 : x;
  });
  const shear = layout.filtersCells ? new Float64Array(9 * groups).fill(0.1) : undefined;
  return [
    ['a group', new GroupMove(batch), [0.1, 0.05, -0.1]],
    ['a habitat', new HabitatMove(batch), [0.06, 0.03, -0.06]],
    ['a member', new MemberMove(batch, Uint32Array.of(0), following), [0.3, 0.1, 0.3]],
    ['a scale', new ScaleMove(batch), [0, 0.1, 0]],
    ['the shape', new ShapeMove(batch), [0.06, 0.03, 0]],
    ['the shape with the rates', new CarriedShapeMove(batch), [0.15, 0.05, 0.05]],
    ['the curve', new CurveMove(batch, shear), [0.05, 0.05, 0.3]],
  ];
}

it('draws a copy of each rate from its conditional law', async () => {
  const { batch, engine } = await heldAtTruth('total');
  const { layout, groups } = batch.problem;
  const view = new SlotView(layout, 0).show(batch.scene.ofPresent(), 0);
  const movers = Uint32Array.of(0);
  const { habitats, copiesOf } = aimAt(layout, movers);
  const rows = [...listOf(layout.ofHabitat, habitats[0])].filter((row) => copiesOf(row) > 1);
  const [start] = await engine.readRows({ chains: [0] });
  const [lowest, step] = [-30, 0.01];
  const below = rows.map((row) => {
    const global = start[layout.cells.species + layout.speciesOf[row]];
    const logs = Array.from({ length: 4000 }, (_, i) => {
      const logRate = lowest + step * i;
      return logLikelihood(layout, view, row, logRate) + view.logPrior(logRate, global);
    });
    let sum = 0;
    const top = Math.max(...logs);
    return logs.map((log) => (sum += Math.exp(log - top))).map((mass) => mass / sum);
  });

  // The same moments would give the same copies again and again.
  const { moments } = startingMoments(batch.problem);
  const spreads = new Float64Array(DRAWS / 4);
  for (const draw of spreads.keys()) {
    await engine.tune(moments.map((x, i) => (i % 2 === 0 ? x + Math.sin(draw) : x)));
    const move = new MemberMove(batch, movers, new Float64Array(FOLLOWING.stride * groups));
    await move.score([Array(4).fill(move.present(0, 0))]);
    move.rise(0, 0, 1);
    move.take(0, 0, 1);
    await move.finish();
    const [rates] = await engine.readRows({ chains: [0] });
    const ranks = rows.map((row, i) => below[i][Math.floor((rates[row] - lowest) / step)]);
    spreads[draw] = mean(ranks.map((rank) => Math.abs(rank - 0.5)));
  }
  // For a uniform rank the mean is 1/4.
  const error = mcseMean([spreads]);
  expect(Math.abs(mean(spreads) - 0.25)).toBeLessThan(LARGEST_Z * error);
  expect(error).toBeLessThan(0.004);
});

it('moves a chain out of a place without mass, and no other', async () => {
  const { batch, chain, target } = await heldAtTruth('total');
  const { problem } = batch;
  const chains = [0, 1, 2].map((id) => new LayeredChain(problem, id));
  const engine = createLayeredCpuEngine(problem.layout, 3, [0, 1, 2]);
  const rows = startChains(problem, chains, [0, 0, 0]);
  await engine.writeRows(rows);
  for (const own of chains) own.restore(Float64Array.from(chain.save()));
  const all = new LayeredBatch(problem, engine, chains, 0, new GlobalTuning(problem));
  await all.retally();
  const groups = new TunedMove('groups', [0, 1, 2], [all], () => new GroupMove(all));
  expect(findTransfers(groups, target.counts)).toEqual([]);

  // A chain far out in log ζ alone finds its own way back.
  const [rawAlpha, pull, logZeta] = all.chart.pointOf(chain.coordinates, 0);
  all.chart.place(chains[1].coordinates, 0, rawAlpha, pull, logZeta + 6);
  expect(findTransfers(groups, target.counts)).toEqual([]);
  chains[1].coordinates.set(chain.coordinates);

  const habitat = problem.layout.habitatOfGroup[0];
  chains[1].coordinates[2] += 6;
  const population = problem.layout.habitatOf.indexOf(habitat);
  rows[1][population] += 1;
  const transfers = findTransfers(groups, target.counts);
  expect(transfers).toMatchObject([{ habitat, to: 1 }]);
  transfer(problem, chains, rows, transfers[0]);
  expect(chains[1].coordinates).toEqual(chain.coordinates);
  expect(rows[1]).toEqual(rows[0]);
});

it('lets no group whose mode leaps spoil the shear of the curve', async () => {
  const { batch, update } = await heldAtTruth('cell');
  await update(WARMUP);
  const groups = new TunedMove('groups', [0, 1, 2], [batch], () => new GroupMove(batch));
  for (let i = 0; i < 9; i++) groups.bases[i] *= 10;
  const curve = new TunedCurve([batch]);
  await curve.measureShear(groups);
  // The flat group's distance from the others, in median absolute deviations, for each of nine slopes.
  const distances = Array.from({ length: 9 }, (_, i) => {
    const at = (j) => 3 * (5 * Math.floor(i / 3) + j) + (i % 3);
    const slopes = [0, 1, 2, 3, 4].map((j) => curve.arrays.shear[at(j)]);
    const offsets = slopes.map((slope) => Math.abs(slope - median(slopes)));
    return offsets[0] / median(offsets);
  });
  expect(Math.max(...distances)).toBeCloseTo(4, 6);
});

describe.each(['cell', 'total'])('under %s with habitats', (detection) => {
  it('every move scores the marginal posterior on average', async () => {
    const { batch, chain, update, target } = await heldAtTruth(detection);
    const [held, present] = [Float64Array.from(chain.save()), chain.hyperparameters()];
    const score = (move, step) =>
      move.score(
        mapPlaces(move, (block) => {
          const point = move.present(block, 0);
          return [point, point.map((x, axis) => x + step[axis]), point, point];
        }),
      );
    const ratios = movesOf(batch).map(() => new Float64Array(DRAWS));
    for (let draw = 0; draw < DRAWS; draw++) {
      await update(WARMUP + draw);
      for (const [i, [, move, step]] of movesOf(batch).entries()) {
        await score(move, step);
        ratios[i][draw] = Math.exp(move.rise(0, 0, 1));
        await move.finish();
      }
    }

    for (const [i, [name, move, step]] of movesOf(batch).entries()) {
      chain.restore(held);
      await update(WARMUP + DRAWS + i);
      await score(move, step);
      move.rise(0, 0, 1);
      move.take(0, 0, 1);
      await move.finish();
      const exact = logPosterior(target, chain.hyperparameters()) - logPosterior(target, present);
      const scaled = ratios[i].map((ratio) => ratio / Math.exp(exact));
      // The grid's quadrature allows 0.01. Under `total` the rates do not enter the curve's rise.
      const error = Math.hypot(mcseMean([scaled]) || 0, 0.01 / LARGEST_Z);
      expect(Math.abs(mean(scaled) - 1), name).toBeLessThan(LARGEST_Z * error);
      expect(error, `the error of ${name}`).toBeLessThan(0.05);
    }
  });
});
