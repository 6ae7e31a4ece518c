import type { Compute } from '../device/compute.js';
import type { Checkpoint, SamplerState } from '../run/types.js';
import { CHECKPOINT_SECONDS } from './defaults.js';
import type { ResumeOptions } from './options.js';
import type { Problem, Sampler } from '../sampler/types.js';
import { Recorder } from './recorder.js';
import { samplerSetup } from './settings.js';
import { StoppingRule } from './stopping.js';

/** How often a sampler that never waits lets signals, timers and a page's events through. */
const PAUSE_SECONDS = 0.2;
/** Unless the user says otherwise, checkpoints take at most this share of the time. */
const CHECKPOINT_SHARE = 0.02;

/** The last checkpoint of a run, with what only the live sampler can tell. */
export interface Ending extends Checkpoint {
  state: SamplerState;
  acceptance: number[];
}

const now = () => performance.now() / 1000;

/** Takes one sampler from a checkpoint to the end of the run. */
class Driver {
  private readonly rule: StoppingRule;
  private readonly recorder: Recorder;
  private readonly seconds: Checkpoint['seconds'];
  private iteration: number;
  private nextCheckpoint: number;
  private nextPause = 0;

  constructor(
    private readonly sampler: Sampler,
    private readonly start: Checkpoint,
    { columns }: Problem,
    private readonly options: ResumeOptions,
    /** When the time not yet counted in `seconds` began. */
    private counted: number,
  ) {
    this.rule = new StoppingRule(start.settings, columns.length);
    this.recorder = new Recorder(columns, start);
    this.seconds = { ...start.seconds };
    this.iteration = start.iteration;
    this.nextCheckpoint = now() + (options.checkpointEvery ?? CHECKPOINT_SECONDS);
  }

  async run(): Promise<Ending> {
    const { warmup, thin, chains } = this.start.settings;
    while (!this.rule.shouldStop(this.recorder.rows)) {
      this.report();
      await this.betweenIterations();
      await this.sampler.step(this.iteration++);
      const sampled = this.iteration - warmup;
      if (sampled > 0 && sampled % thin === 0) await this.recorder.record(this.sampler);
      this.options.onIteration?.({
        iteration: this.iteration,
        warmingUp: sampled <= 0,
        names: this.recorder.names,
        chains,
        values: this.recorder.readRow(this.sampler),
      });
      this.countTime();
    }
    this.countTime();
    this.rule.expectedDraws = this.recorder.rows.length;
    this.report();
    const acceptance = Array.from({ length: chains }, (_, c) => this.sampler.acceptance(c));
    return { ...(await this.checkpoint()), acceptance };
  }

  private countTime(): void {
    const stage = this.iteration <= this.start.settings.warmup ? 'warmup' : 'sampling';
    const time = now();
    this.seconds[stage] += time - this.counted;
    this.counted = time;
  }

  private report(): void {
    const { warmup, thin } = this.start.settings;
    const { iteration, options } = this;
    if (warmup > 0 && iteration <= warmup) {
      options.onProgress?.({ stage: 'Warm-up', done: iteration, total: warmup });
    }
    if (iteration >= warmup) {
      const total = this.rule.expectedDraws * thin;
      options.onProgress?.({ stage: 'Sampling', done: iteration - warmup, total });
    }
  }

  private async betweenIterations(): Promise<void> {
    const { signal, onCheckpoint, checkpointEvery } = this.options;
    if (now() >= this.nextPause) {
      await new Promise((resolve) => setTimeout(resolve));
      this.nextPause = now() + PAUSE_SECONDS;
    }
    const began = now();
    const due = signal?.aborted || began >= this.nextCheckpoint;
    if (due && this.iteration > this.start.iteration) {
      await onCheckpoint?.(await this.checkpoint());
      const affordable = Math.max(CHECKPOINT_SECONDS, (now() - began) / CHECKPOINT_SHARE);
      this.nextCheckpoint = now() + (checkpointEvery ?? affordable);
    }
    if (due) signal?.throwIfAborted();
  }

  private async checkpoint(): Promise<Checkpoint & { state: SamplerState }> {
    return {
      ...this.start,
      iteration: this.iteration,
      rows: [...this.recorder.rows],
      kept: this.recorder.kept.list(),
      state: structuredClone(await this.sampler.save()),
      seconds: { ...this.seconds },
    };
  }
}

export async function drive(
  start: Checkpoint,
  problem: Problem,
  compute: Compute,
  options: ResumeOptions,
): Promise<Ending> {
  const began = now();
  const setup = samplerSetup(start.counts, start.settings);
  // A copy, so that the checkpoint is still good if the device is lost.
  const sampler = await problem.factory.create(setup, compute, structuredClone(start.state));
  try {
    return await new Driver(sampler, start, problem, options, began).run();
  } finally {
    sampler.dispose();
  }
}
