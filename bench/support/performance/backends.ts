// The back ends against each other, and the host's part in an iteration.
import { isDeepStrictEqual } from 'node:util';
import { withCompute } from '../../../src/device/compute.js';
import type { Batches, Engine } from '../../../src/sampler/marginal/kernels/engine.js';
import { layOut } from '../../../src/sampler/marginal/kernels/layout.js';
import { mean } from '../../../src/numeric/summary.js';
import { MarginalSampler } from '../../../src/sampler/marginal/sampler.js';
import type { Sampler } from '../../../src/sampler/types.js';
import { createStudy } from '../../../src/table/create.js';
import { groupCounts } from '../../../src/table/groups.js';
import { figure, setupOf, type Context, type Row } from './context.js';
import { median, timeStep, timeSteps, warmState, withSampler } from './timing.js';
import { createBatches } from '../../../src/sampler/marginal/kernels/batches.js';
import { fit } from '../../../src/fit/fit.js';
import { PLAIN_MODEL } from './commands.js';

const WARMUP = 35;

export async function backEnds(context: Context): Promise<Row[]> {
  const setup = setupOf(groupCounts(await context.study('dorado.tsv'), {}), 64, WARMUP);
  const state = await warmState(context.gpu, setup);
  // The three take turns, so that a drifting machine hits them alike.
  const race = async (samplers: Sampler[]) => {
    const times = samplers.map((): number[] => []);
    for (let iteration = WARMUP; iteration < WARMUP + 41; iteration++) {
      for (const [i, sampler] of samplers.entries())
        times[i].push(await timeStep(sampler, iteration));
    }
    return Promise.all(
      samplers.map(async (sampler, i) => ({ ms: median(times[i]), end: await sampler.save() })),
    );
  };
  const [gpu, one, two] = await withSampler(context.gpu, setup, state, (a) =>
    withSampler({ backend: 'cpu', threads: 1 }, setup, state, (b) =>
      withSampler({ backend: 'cpu', threads: 2 }, setup, state, (c) => race([a, b, c])),
    ),
  );
  const ratio = (ms: number) =>
    `${figure(one.ms / ms)}× (${figure(ms)} ms against ${figure(one.ms)} ms)`;
  const draws = isDeepStrictEqual(one.end, two.end) ? 'same draws' : 'OTHER DRAWS';
  return [
    ['WGSL against the CPU back end on one thread, Dorado, 64 chains', '≥ 3×', ratio(gpu.ms)],
    ['CPU back end on two threads against one', '≥ 1.7×, same draws', `${ratio(two.ms)}, ${draws}`],
  ];
}

/** The batches with both of their per-iteration calls passed through `handle`. */
function intercept(
  { batches }: Batches,
  handle: (batch: number, call: () => Promise<Float32Array>) => Promise<Float32Array>,
): Batches {
  const wrap = (engine: Engine, batch: number): Engine => ({
    ...engine,
    updateSpecies: (request) => handle(batch, () => engine.updateSpecies(request)),
    scoreGroups: (request) => handle(batch, () => engine.scoreGroups(request)),
  });
  return {
    batches: batches.map((batch, i) => ({ ...batch, engine: wrap(batch.engine, i) })),
    dispose() {},
  };
}

async function emptyIteration(context: Context): Promise<number> {
  const counts = [
    [20, 1],
    [3, 0],
    [1, 1],
    [0, 30],
  ];
  const setup = setupOf(groupCounts(createStudy({ counts }), {}), 1, 0);
  return withSampler(context.gpu, setup, undefined, (sampler) => timeSteps(sampler, 0, 201));
}

/** Iterations in which the JavaScript compiler settles, and those that are then timed. */
const [UNTIMED, TIMED] = [32, 160];

/**
 * The host's time is that of a second sampler, which repeats each iteration from the device's
 * recorded answers.
 */
export async function hostShare(context: Context): Promise<Row[]> {
  const chains = 256;
  const setup = setupOf(groupCounts(await context.study('dorado.tsv'), {}), chains, WARMUP);
  const state = await warmState(context.gpu, setup);
  const layout = layOut(setup.counts);

  const rows = await withCompute(context.gpu, async (compute): Promise<Row[]> => {
    const engines = await createBatches(layout, setup, compute);
    const answers = engines.batches.map((): Float32Array[] => []);
    const recording = intercept(engines, async (batch, call) => {
      const answer = await call();
      answers[batch].push(answer);
      return answer;
    });
    const replaying = intercept(engines, async (batch) => answers[batch].splice(0, 1)[0]);
    const live = await new MarginalSampler(setup, layout, recording).load(state);
    const replay = await new MarginalSampler(setup, layout, replaying).load(state);

    const seen = [];
    for (let i = 0; i < UNTIMED + TIMED; i++) {
      const whole = await timeStep(live, WARMUP + i);
      const reads = answers[0].length;
      const bytes = answers.flat().reduce((sum, answer) => sum + answer.byteLength, 0);
      const host = await timeStep(replay, WARMUP + i);
      const started = performance.now();
      for (let chain = 0; chain < chains; chain++) replay.hyperparameters(chain);
      seen.push([whole, reads, bytes, host, performance.now() - started]);
    }
    engines.dispose();
    const timed = seen.slice(UNTIMED);
    const [whole, reads, bytes, host, draw] = timed[0].map((_, k) =>
      mean(timed.map((row) => row[k])),
    );
    return [
      [
        'Host share of an iteration, Dorado, 256 chains',
        '≤ 2%',
        `${figure((100 * host) / whole)}% (${figure(host)} ms of ${figure(whole)} ms)`,
      ],
      ['Turning those chains into a draw, after the iteration', '', `${figure(draw)} ms`],
      [
        'Read-backs per iteration and batch',
        '≤ 2, of size chains × groups',
        `${figure(reads)}, of ${figure(bytes / (chains * layout.groups))} bytes per chain and group in all`,
      ],
    ];
  });
  const calls = `${figure(await emptyIteration(context))} ms`;
  return [...rows, ['An iteration with next to no work: calls into WebGPU', '', calls]];
}

/** All that a plain fit copies from the device after its warm-up, beside what it has to. */
export async function readBacks(context: Context): Promise<Row[]> {
  const study = await context.study('global-patterns.tsv.gz');
  const [chains, draws] = [32, 50];
  return withCompute(context.gpu, async (compute) => {
    if (compute.kind !== 'gpu') throw new Error('Needs a GPU');
    const read = compute.gpu.submitAndRead.bind(compute.gpu);
    let bytes = 0;
    compute.gpu.submitAndRead = async (...request) => {
      const answer = await read(...request);
      bytes += answer.byteLength;
      return answer;
    };
    const totals: number[] = [];
    const options = { ...context.gpu, ...PLAIN_MODEL, chains, warmup: 10, draws, keep: 20 };
    const { counts } = await fit(study, {
      ...options,
      onProgress: ({ stage }) => void (stage === 'Sampling' && totals.push(bytes)),
    });
    const each = totals.slice(1).map((total, i) => total - totals[i]);
    const scores = Math.min(...each);
    const perGroup = scores / (chains * counts.groupNames.length);
    const rates = 4 * (counts.cells.start.length - 1);
    const whole = each.every((own) => (own - scores) % rates === 0);
    const kept = (mean(each) - scores) / rates;
    const measured = `${figure(perGroup)} per chain and group, and ${whole ? 'only' : 'MORE THAN'} the rates of ${figure(kept)} draws that may be kept`;
    return [
      [
        `Bytes read back per iteration, GlobalPatterns, ${chains} chains`,
        'scores and kept draws',
        measured,
      ],
    ];
  });
}
