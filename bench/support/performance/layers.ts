import { worstOf } from '../../../src/diagnostics/verdict.js';
import { fit } from '../../../src/fit/fit.js';
import type { FitOptions } from '../../../src/fit/options.js';
import { drawsPerChain } from '../../../src/store/tables.js';
import type { Study } from '../../../src/table/types.js';
import { figure, peakMegabytes, type Context, type Row } from './context.js';

export const PLAIN_MODEL = { detection: 'none', habitat: 'none' } as const;

async function timedFit(study: Study, options: FitOptions) {
  const [began, before] = [performance.now(), process.cpuUsage()];
  const run = await fit(study, options);
  const { user, system } = process.cpuUsage(before);
  return { run, seconds: (performance.now() - began) / 1000, processor: (user + system) / 1e6 };
}

/** A fit with the automatic choices, and any `given` ones, against one of the plain model. */
export function againstPlain(name: string, file: string, given: FitOptions = {}) {
  return async (context: Context): Promise<Row[]> => {
    const study = await context.study(file);
    const plain = await timedFit(study, { ...context.gpu, ...PLAIN_MODEL });
    const { run, seconds, processor } = await timedFit(study, { ...context.gpu, ...given });
    const habitats = run.counts.habitats?.names.length;
    const verdict = run.converged
      ? 'converged'
      : `largest R̂ ${worstOf(run.summary).rhat.toFixed(3)}`;
    return [
      [
        `${name}: detection ${run.settings.detection}, ${habitats ?? 'no'} habitats`,
        habitats ? '≤ 4× the plain model' : '≤ 3× the plain model',
        `${figure(seconds / plain.seconds)}× (${figure(seconds)} s), ` +
          `${figure(processor / plain.processor)}× in processor time (${figure(processor)} s); ` +
          `${drawsPerChain(run)} draws, ${verdict}; ${figure(peakMegabytes())} MB`,
      ],
    ];
  };
}
