// `analyze` leaves its plan in the run's folder until the report is written, for `resume` to find.
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { writeAtomically } from './atomic.js';

export const PLAN_FILE = 'analysis-unfinished.json';

/** Without a plan, removes any that is there. */
export function savePlan(folder: string, plan?: string): Promise<void> {
  const path = join(folder, PLAN_FILE);
  return plan === undefined ? rm(path, { force: true }) : writeAtomically(path, plan);
}
