import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { BackendOptions } from '../../../src/device/compute.js';
import { DEFAULT_PRIORS } from '../../../src/model/priors.js';
import { readStudyFile } from '../../../src/node/read-study.js';
import type { SamplerSetup } from '../../../src/sampler/types.js';
import type { GroupedCounts, Study } from '../../../src/table/types.js';

/** One line of the results. */
export type Row = [what: string, target: string, measured: string];

/** A table or a build that a measurement needs is not there. */
export class Missing extends Error {}

/** What every measurement is given. */
export class Context {
  readonly gpu: BackendOptions;

  constructor(
    private readonly data: string,
    adapter: string | undefined,
    /** A built checkout of an earlier release. */
    readonly release: string,
  ) {
    this.gpu = { backend: 'gpu', adapter };
  }

  path(name: string): string {
    const path = join(this.data, name);
    if (!existsSync(path)) throw new Missing(`needs ${path}`);
    return path;
  }

  study(name: string, metadata?: string): Promise<Study> {
    return readStudyFile(this.path(name), { metadata: metadata && join(this.data, metadata) });
  }
}

/** The plain model. */
export function setupOf(counts: GroupedCounts, chains: number, warmup: number): SamplerSetup {
  const ids = Array.from({ length: chains }, (_, chain) => chain);
  const spec = { model: 'flexible', zeta: 'learn', priors: DEFAULT_PRIORS } as const;
  return { counts, spec, seed: 1, chainIds: ids, startIds: ids, warmup };
}

export function peakMegabytes(): number {
  return process.resourceUsage().maxRSS / 1024;
}

/** Two or three significant digits, never in exponent form. */
export function figure(value: number): string {
  return value.toLocaleString('en', { maximumSignificantDigits: value < 100 ? 2 : 3 });
}
