import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fit, type FitOptions } from '../../src/fit/fit.js';
import { readStudyFile } from '../../src/node/read-study.js';
import { readRun, writeRun } from '../../src/node/run-folder.js';
import type { Summary } from '../../src/numeric/summary.js';
import { diversity } from '../../src/posterior/diversity.js';
import type { Diversity, DiversityOptions } from '../../src/posterior/types.js';
import type { Run } from '../../src/run/types.js';
import type { Study } from '../../src/table/types.js';
import { ROOT } from '../support/validation/pages.js';

/** One line of a printed table, by column. */
export type Row = Record<string, string | number>;

/** Gives tables of results, by title. */
export type Section = (context: Context) => Promise<Record<string, Row[]>>;

export interface Settings {
  /** Only the tables whose names contain one of these. */
  tables?: string[];
  fit: FitOptions;
  diversity: DiversityOptions;
  cache: string;
  /** Takes fitted runs from the cache, which is right only while the sampler is unchanged. */
  reuse: boolean;
}

export const DATA = join(ROOT, '../shared/data');

export const THINNED = [
  'mbqc-1000',
  'mbqc-5000',
  'global-patterns-1000',
  'global-patterns-10000',
  'ibd-1000',
  'houses-1000',
];

/** The public tables and their fits. No table is fitted twice with the same options. */
export class Context {
  private readonly runs = new Map<string, Promise<Run>>();

  constructor(readonly settings: Settings) {}

  chosen(names: readonly string[]): string[] {
    const { tables } = this.settings;
    return names.filter((name) => tables?.some((part) => name.includes(part)) ?? true);
  }

  /** A table by its short name, such as `ibd-1000-next`, `mouse-025` or `moving-pictures`. */
  study(name: string): Promise<Study> {
    const paths = ['thinned', 'denoised', ''].flatMap((folder) =>
      ['tsv.gz', 'tsv', 'qza'].map((ending) => join(DATA, folder, `${name}.${ending}`)),
    );
    const path = paths.find((one) => existsSync(one));
    if (!path) throw new Error(`There is no table ${name} under ${DATA}.`);
    return readStudyFile(path);
  }

  /** `make` gives a table that has no file, under a name that stands for its content. */
  run(name: string, more: FitOptions = {}, make = () => this.study(name)): Promise<Run> {
    const options = { ...this.settings.fit, ...more };
    const given = Object.entries({ ...options, backend: undefined, threads: undefined }).filter(
      ([, value]) => value !== undefined,
    );
    const hash = createHash('sha256').update(JSON.stringify(given.sort())).digest('hex');
    const folder = join(this.settings.cache, `${name}-${hash.slice(0, 8)}`);
    const load = async () => {
      if (this.settings.reuse && existsSync(join(folder, 'run.json'))) return readRun(folder);
      console.error(`Fitting ${name}`);
      const run = await fit(await make(), options);
      const rhat = Math.max(...run.summary.map((row) => row.rhat)).toFixed(2);
      if (!run.converged) console.error(`It has not converged: the largest R-hat is ${rhat}.`);
      await writeRun(folder, run, { force: true });
      return run;
    };
    const run = this.runs.get(folder) ?? load();
    this.runs.set(folder, run);
    return run;
  }

  diversity(run: Run, more: DiversityOptions = {}): Promise<Diversity> {
    return diversity(run, { ...this.settings.diversity, ...more });
  }
}

export function percent(share: number): string {
  return `${(100 * share).toFixed(0)}%`;
}

export function interval(row: Summary): string {
  return `${row.mean.toFixed(0)} (${row['q2.5'].toFixed(0)}–${row['q97.5'].toFixed(0)})`;
}
