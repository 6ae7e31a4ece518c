import type { StepRequest } from '../kernels/engine.js';

const MOST_NEWTON_ITERATIONS = 20;

/** Windows end at these shares of the warm-up that follows the Newton steps. */
const WINDOW_ENDS = [0.08, 0.2, 0.45, 1];

/** Once the proposals fit, steps include a random walk only this often. */
const ITERATIONS_PER_WALK = 8;

/** The pool's random-walk tries: early in warm-up, without a reliable guide, and beside one. */
const POOL_TRIES = { climbing: 100, unguided: 20, guided: 6 };

/** How one iteration moves. */
export interface Plan extends StepRequest {
  poolTries: number;
  /** Whether warm-up learns from it. */
  learning: boolean;
}

/** What the sampler does at each iteration. */
export class Schedule {
  readonly newtonIterations: number;
  private readonly windowEnds: number[];

  constructor(
    readonly warmup: number,
    windowEnds = WINDOW_ENDS,
  ) {
    this.newtonIterations = Math.min(Math.ceil(warmup / 7), MOST_NEWTON_ITERATIONS);
    const rest = warmup - this.newtonIterations;
    this.windowEnds = windowEnds.map((share) => this.newtonIterations + Math.ceil(share * rest));
  }

  plan(iteration: number, guided: boolean): Plan {
    const learning = iteration < this.warmup;
    const walks = iteration < this.warmup / 2 || iteration % ITERATIONS_PER_WALK === 0;
    let poolTries = walks ? POOL_TRIES.guided : 0;
    if (learning || !guided) poolTries = POOL_TRIES.unguided;
    if (iteration < this.newtonIterations) poolTries = POOL_TRIES.climbing;
    return { iteration, walks, poolTries, learning };
  }

  /** The iterations of the present window that came before this one. */
  placeInWindow(iteration: number): number {
    return (
      iteration - (this.windowEnds.findLast((end) => end <= iteration) ?? this.newtonIterations)
    );
  }

  endsWindow(iteration: number): boolean {
    return this.windowEnds.includes(iteration + 1);
  }

  /** The weight of an iteration in running moments: they forget quickly, then average the last window. */
  weight(iteration: number): number {
    const lastWindow = this.windowEnds[this.windowEnds.length - 2];
    return 1 / (4 + Math.max(iteration - lastWindow, 0));
  }
}
