import { worstOf } from '../../../src/diagnostics/verdict.js';
import { fit } from '../../../src/fit/fit.js';
import type { FitOptions } from '../../../src/fit/options.js';
import { drawsPerChain } from '../../../src/store/tables.js';
import type { Study } from '../../../src/table/types.js';
import { figure, peakMegabytes, type Context, type Row } from './context.js';
import type { Run } from '../../../src/run/types.js';

export const PLAIN_MODEL = { detection: 'none', habitat: 'none' } as const;

async function timedFit(study: Study, options: FitOptions) {
  const [began, before] = [performance.now(), process.cpuUsage()];
  const run = await fit(study, options);
  const { user, system } = process.cpuUsage(before);
  return { run, seconds: (performance.now() - began) / 1000, processor: (user + system) / 1e6 };
}

function ending(run: Run): string {
  const verdict = run.converged ? 'converged' : `largest R̂ ${worstOf(run.summary).rhat.toFixed(3)}`;
  return `${drawsPerChain(run)} draws, ${verdict}`;
}

/**
 * A fit with the automatic choices, and any `given` ones, against one of the plain model. If it has
 * both layers, it is also timed against one with habitats alone.
 */
export function againstPlain(name: string, file: string, given: FitOptions = {}) {
  return async (context: Context): Promise<Row[]> => {
    const study = await context.study(file);
    const plain = await timedFit(study, { ...context.gpu, ...PLAIN_MODEL });
    const { run, seconds, processor } = await timedFit(study, { ...context.gpu, ...given });
    const habitats = run.counts.habitats?.names.length;
    const rows: Row[] = [
      [
        `${name}: detection ${run.settings.detection}, ${habitats ?? 'no'} habitats`,
        habitats ? '≤ 4× the plain model' : '≤ 3× the plain model',
        `${figure(seconds / plain.seconds)}× (${figure(seconds)} s), ` +
          `${figure(processor / plain.processor)}× in processor time (${figure(processor)} s); ` +
          `${ending(run)}; ${figure(peakMegabytes())} MB`,
      ],
    ];
    if (!habitats || run.settings.detection === 'none') return rows;
    const other = await timedFit(study, { ...context.gpu, detection: 'none' });
    const measured = `${figure(seconds / other.seconds)}× (against ${figure(other.seconds)} s; ${ending(other.run)})`;
    return [...rows, ['The same against `--detection none`', '≤ 3×', measured]];
  };
}
