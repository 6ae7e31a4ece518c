// The work of the app, off the page's thread. Each job loads only the code that it needs.
import { expose } from 'comlink';
import type { ReadOptions } from '../table/options.js';
import type { Study } from '../table/types.js';
import type { Choices, Outcome, Update } from './messages.js';

const jobs = {
  async read(table: File, options: ReadOptions<File>): Promise<Study> {
    return (await import('./uploads.js')).readUploads(table, options);
  },

  async example(): Promise<Study> {
    return (await import('../report/example.js')).exampleStudy();
  },

  async analyse(study: Study, choices: Choices, show: (update: Update) => void): Promise<Outcome> {
    return (await import('./analysis.js')).analyse(study, choices, show);
  },
};

export type Jobs = typeof jobs;

expose(jobs);
