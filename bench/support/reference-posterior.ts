import { readFileSync } from 'node:fs';
import { mean, variance } from '../../src/numeric/summary.js';
import type { Run } from '../../src/run/types.js';
import type { FitOptions } from '../../src/fit/fit.js';

export interface ReferenceRow {
  /** `alpha0`, `log_theta`, … */
  parameter: string;
  group: string;
  mean: number;
  sd: number;
}

/** The rows of a reference posterior, by the flags of the fit that they describe. */
export function readReference(path: string): Map<string, ReferenceRow[]> {
  const settings = new Map<string, ReferenceRow[]>();
  for (const line of readFileSync(path, 'utf8').trim().split('\n').slice(1)) {
    const [flags, parameter, group, centre, sd] = line.split('\t');
    const row = { parameter, group, mean: Number(centre), sd: Number(sd) };
    settings.set(flags, [...(settings.get(flags) ?? []), row]);
  }
  return settings;
}

/** The references are all of the model without detection and habitats. */
export const WITHOUT_LAYERS = '--detection none --habitat none';

export function optionsOf(flags: string): FitOptions {
  const pairs = [...`${flags} ${WITHOUT_LAYERS}`.matchAll(/--(\w+) (\S+)/g)];
  return Object.fromEntries(pairs.map(([, name, value]) => [name, Number(value) || value]));
}

/** For each row: the distance of the means in reference sds, and the ratio of the sds. */
export function compareWithReference(run: Run, rows: readonly ReferenceRow[]) {
  return rows.map((row) => {
    const name = row.parameter.replace('log_', '');
    const found = run.draws.find(
      (draws) => draws.name.split('[')[0] === name && (draws.group ?? '') === row.group,
    );
    if (!found) throw new Error(`The run has no ${name} for group "${row.group}"`);
    const values = found.chains.flatMap((chain) => [...chain]);
    const scaled = name === row.parameter ? values : values.map(Math.log);
    const sd = Math.sqrt(variance(scaled));
    return { ...row, meanGap: Math.abs(mean(scaled) - row.mean) / row.sd, sdRatio: sd / row.sd };
  });
}
