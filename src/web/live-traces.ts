import type { Iteration } from '../fit/options.js';

/** The parameters that are drawn while sampling, if the model has them. */
const TITLES: Record<string, string> = {
  theta0: 'Scale of the species pool',
  alpha0: 'Weight of rare species',
  'theta[1]': 'Scale of the first group',
};
const MOST_CHAINS = 6;
const MOST_POINTS = 400;

export interface Trace {
  name: string;
  title: string;
  /** The iteration of each point. */
  iterations: number[];
  chains: number[][];
}

/** A few chains of a few parameters, thinned so that a long run costs no more to draw. */
export class LiveTraces {
  traces: Trace[] = [];
  private stride = 1;
  private warmingUp = true;

  add({ iteration, warmingUp, names, chains, values }: Iteration): void {
    // The dispersed starts would flatten all that follows them, so sampling gets fresh axes.
    if (this.traces.length === 0 || warmingUp !== this.warmingUp) this.start(names, chains);
    this.warmingUp = warmingUp;
    if (iteration % this.stride !== 0) return;
    for (const trace of this.traces) {
      const first = names.indexOf(trace.name) * chains;
      trace.iterations.push(iteration);
      trace.chains.forEach((points, chain) => points.push(values[first + chain]));
    }
    if (this.traces[0]?.iterations.length > MOST_POINTS) this.thin();
  }

  private start(names: readonly string[], chains: number): void {
    this.stride = 1;
    this.traces = Object.entries(TITLES)
      .filter(([name]) => names.includes(name))
      .map(([name, title]) => ({
        name,
        title,
        iterations: [],
        chains: Array.from({ length: Math.min(chains, MOST_CHAINS) }, () => []),
      }));
  }

  private thin(): void {
    this.stride *= 2;
    for (const trace of this.traces) {
      const stays = (_: number, point: number) => trace.iterations[point] % this.stride === 0;
      trace.chains = trace.chains.map((points) => points.filter(stays));
      trace.iterations = trace.iterations.filter(stays);
    }
  }
}
