// What warm-up keeps of the costly moves.
import { describe, expect, it } from 'vitest';
import { DEFAULT_PRIORS } from '../../../src/model/priors.js';
import { Stream } from '../../../src/random/stream.js';
import { normal } from '../../../src/random/variates.js';
import { checkTable } from '../../../src/sampler/check-table.js';
import { LayeredBatch } from '../../../src/sampler/layered/batch.js';
import { LayeredChain, layeredProblem } from '../../../src/sampler/layered/chain.js';
import { layOutLayers } from '../../../src/sampler/layered/kernels/layout.js';
import { startChains } from '../../../src/sampler/layered/start.js';
import { Moves } from '../../../src/sampler/layered/warmup/moves.js';
import { Stages } from '../../../src/sampler/layered/warmup/stages.js';
import { GlobalTuning } from '../../../src/sampler/marginal/warmup/global-tuning.js';

/** The moves of one chain that has no engine. */
function movesFor({ detection = 'cell', groups = 6, perHabitat = 3 }) {
  const ofGroup = Uint32Array.from({ length: groups }, (_, j) => Math.floor(j / perHabitat));
  const names = Array.from(new Set(ofGroup), String);
  const counts = { ...checkTable(30, groups), habitats: { names, ofGroup } };
  const spec = { model: 'flexible', zeta: 'learn', priors: DEFAULT_PRIORS, detection };
  const problem = layeredProblem({ counts, spec, seed: 1 }, layOutLayers(counts, spec));
  const chain = new LayeredChain(problem, 0);
  startChains(problem, [chain], [0]);
  const batch = new LayeredBatch(problem, null, [chain], 0, new GlobalTuning(problem));
  return { chain, moves: new Moves([batch], false) };
}

it.each([
  ['cell', 99, 4],
  ['cell', 102, 2],
  ['total', 102, 4],
])('under %s with %i groups the curve moves in %i of 4 iterations', (detection, groups, times) => {
  const { moves } = movesFor({ detection, groups });
  const stages = new Stages(200);
  const moved = (first) =>
    [0, 1, 2, 3].filter((i) =>
      moves.at(stages.stage(first + i, true)).some(({ name }) => name === 'curve'),
    );
  expect(moved(100)).toHaveLength(4);
  expect(moved(200)).toHaveLength(times);
});

it.each([
  [0.5, 3, 1],
  [5, 3, 0],
  [0.5, 2, 0],
])('at a shape of %f with %i groups a habitat, dropped is %i', (shape, perHabitat, dropped) => {
  const { chain, moves } = movesFor({ perHabitat });
  const carried = moves.all.find(({ name }) => name === 'carried shape');
  chain.logShape = Math.log(shape);
  carried.learn(true);
  expect(carried.arrays.dropped[0]).toBe(dropped);
});

describe('where the probes explain much of the α of one group', () => {
  /** Ends a window of independent draws. The probes leave 1 / `dependence` of group 2's variance. */
  function afterWindow(detection, dependence) {
    const { moves } = movesFor({ detection, groups: 12 });
    const { groups, members } = moves;
    const stream = new Stream(4, 1);
    const three = () => [0, 1, 2].map(() => normal(stream));
    const bases = Float64Array.from({ length: 9 * 12 }, (_, i) => Number((i % 9) % 4 === 0));
    groups.tuning.begin(() => [[0, 0, 0]], bases);
    for (let draw = 0; draw < 400; draw++) {
      for (let j = 0; j < 12; j++) {
        const [point, probes] = [three(), Float32Array.from(three())];
        if (j === 2) point[0] += Math.sqrt(dependence - 1) * probes[0];
        groups.tuning.note(0, j, point, probes, 0);
        members.tuning.note(0, j, three(), Float32Array.from(three()), 0);
      }
      members.learn(draw === 399);
      groups.learn(draw === 399);
    }
    const slow = [...members.arrays.slowness.entries()].filter(([, share]) => share > 0.5);
    return { probed: groups.tuning.frozenGuides.probed, slow: slow.map(([j]) => j) };
  }

  it('keeps that group’s alone, and under cell takes it for slow', () => {
    expect(afterWindow('cell', 2.6)).toEqual({ probed: [2], slow: [2] });
    expect(afterWindow('none', 2.6)).toEqual({ probed: [2], slow: [] });
  });

  it('drops them if they explain little', () => {
    expect(afterWindow('cell', 1.5)).toEqual({ probed: [], slow: [] });
  });
});
