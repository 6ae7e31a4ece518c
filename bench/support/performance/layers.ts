// What detection and habitats cost. Each fit has a process of its own, so that each pays for its compiling.
import { mean } from '../../../src/numeric/summary.js';
import { ROOT } from '../validation/pages.js';
import { onDevice, PLAIN_FLAGS, timeCommand } from './commands.js';
import { figure, type Context, type Row } from './context.js';

interface Comparison {
  /** A fit's length varies much with its seed, so a small table is fitted with several. */
  seeds?: number;
  /** Whether the default has both layers, so that the curve is timed beside habitats too. */
  both?: boolean;
}

/** A default fit against one of the plain model. */
export function againstPlain(name: string, file: string, { seeds = 1, both }: Comparison = {}) {
  return async (context: Context): Promise<Row[]> => {
    const fits = (flags: readonly string[]) => {
      const words = ['fit', context.path(file), ...onDevice(context), ...flags, '--seed'];
      const all = Array.from({ length: seeds }, (_, i) =>
        timeCommand(ROOT, [...words, `${i + 1}`]),
      );
      const seconds = mean(all.map(({ fit }) => fit));
      const draws = all.map(
        ({ draws, converged }) => `${draws}${converged ? '' : ' (unconverged)'}`,
      );
      const megabytes = Math.max(...all.map((one) => one.megabytes));
      return {
        seconds,
        wall: mean(all.map(({ wall }) => wall)),
        text: `${figure(seconds)} s; ${draws.join(', ')} draws; ${figure(megabytes)} MB`,
      };
    };
    const usual = fits([]);
    const against = (flags: readonly string[]) => {
      const other = fits(flags);
      const whole = `the whole command ${figure(usual.wall / other.wall)}×`;
      return `${figure(usual.seconds / other.seconds)}×, ${whole} (against ${other.text})`;
    };
    const rows: Row[] = [
      [`Default fit, ${name}`, '', usual.text],
      ['Against the plain model', '≤ 4×', against(PLAIN_FLAGS)],
    ];
    if (both) rows.push(['Against `--detection none`', '≤ 3×', against(['--detection', 'none'])]);
    return rows;
  };
}
