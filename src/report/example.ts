import { simulate } from '../simulation/simulate.js';
import type { Study } from '../table/types.js';
import type { Questions } from './types.js';

export const EXAMPLE_OPTIONS = { by: 'class' } as const satisfies Questions;

/** Odd samples are class A, and even ones class B, whose communities are richer and more even. */
const DESIGN = { groups: 12, species: 500, alpha: [0.3, 0.45], theta: [1, 4], zeta: [0.002, 0.01] };

/** A small simulated study. Its two classes differ in diversity, and share one pool of species. */
export async function exampleStudy(): Promise<Study> {
  const { study } = await simulate(DESIGN);
  const notes = ['These counts are simulated from the model, and come from no real samples.'];
  return { ...study, source: { ...study.source, name: 'simulated-example', notes } };
}
