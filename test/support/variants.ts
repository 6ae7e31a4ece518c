import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { mcseMean } from '../../src/diagnostics/convergence.js';
import { InputError } from '../../src/common/errors.js';
import { mean } from '../../src/numeric/summary.js';

/** Made by test/fixtures/extensions/cases.R. */
export const R_CASES = JSON.parse(
  readFileSync(new URL('../fixtures/extensions/cases.json', import.meta.url), 'utf8'),
);

export const textFile = (name, text) => ({ name, bytes: new TextEncoder().encode(text) });

/** The message of the InputError that `work` must throw. */
export async function refusal(work) {
  const error = await (async () => work())().then(
    () => undefined,
    (thrown) => thrown,
  );
  expect(error).toBeInstanceOf(InputError);
  return error.message;
}

/** Posterior means and their standard errors, from draws of `{ logWeight, values }`. */
export function importanceSample(count, draw) {
  const draws = Array.from({ length: count }, draw);
  const top = draws.reduce((largest, { logWeight }) => Math.max(largest, logWeight), -Infinity);
  const weights = draws.map(({ logWeight }) => Math.exp(logWeight - top));
  const total = weights.reduce((a, b) => a + b);
  return draws[0].values.map((_, k) => {
    const average = (f) =>
      draws.reduce((sum, { values }, i) => sum + f(values[k], weights[i] / total), 0);
    const centre = average((value, weight) => weight * value);
    return {
      mean: centre,
      se: Math.sqrt(average((value, weight) => (weight * (value - centre)) ** 2)),
    };
  });
}

/** Within 4.5 standard errors of the two estimates together, which must be able to tell. */
export function expectSameMean(label, chains, reference) {
  const all = chains.flatMap((chain) => [...chain]);
  const se = Math.hypot(mcseMean(chains), reference.se);
  const sd = Math.sqrt(mean(all.map((value) => (value - reference.mean) ** 2)));
  expect(se / sd, `${label}: precision`).toBeLessThan(0.06);
  expect(Math.abs(mean(all) - reference.mean) / se, label).toBeLessThan(4.5);
}
