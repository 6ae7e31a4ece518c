import { diversity } from '../../src/posterior/diversity.js';
import type { Run } from '../../src/run/types.js';

/** A result of `diversity` in which the plain values are certain. */
export async function plainDiversity(run: Run) {
  const result = await diversity(run, { backend: 'cpu', draws: 2 });
  for (const row of [...result.alpha, ...result.beta]) row.draws.fill((row.mean = row.observed));
  return result;
}
