import { z } from 'zod';
import type { Results } from '../types.js';

export const sentences = z.array(z.string());

export const summaryShape = {
  mean: z.number(),
  sd: z.number(),
  'q2.5': z.number(),
  q50: z.number(),
  'q97.5': z.number(),
};

/** What another command left in the run's folder, if it did. */
export function readSaved<T>(
  { saved }: Results,
  name: string,
  schema: z.ZodType<T>,
): T | undefined {
  if (saved[name] === undefined) return undefined;
  try {
    return schema.parse(JSON.parse(saved[name]));
  } catch (cause) {
    throw new Error(`${name} is damaged. Run the command that wrote it again.`, { cause });
  }
}
