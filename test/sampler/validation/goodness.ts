import { chiSquareTail } from '../../../bench/support/validation/statistics.js';

/** A test fails below this p-value, which is about 4.4 standard errors. */
export const LEAST_P = 1e-5;

/** Pearson's test. Classes that expect fewer than 10 are pooled. */
export function goodnessOfFit(observed: ArrayLike<number>, expected: ArrayLike<number>) {
  const classes = [{ seen: 0, mean: 0 }];
  for (let i = 0; i < expected.length; i++) {
    const last = classes[classes.length - 1];
    last.seen += observed[i] ?? 0;
    last.mean += expected[i];
    if (last.mean >= 10) classes.push({ seen: 0, mean: 0 });
  }
  const [rest] = classes.splice(-1);
  classes[classes.length - 1].seen += rest.seen;
  classes[classes.length - 1].mean += rest.mean;
  const statistic = classes.reduce((sum, { seen, mean }) => sum + (seen - mean) ** 2 / mean, 0);
  return chiSquareTail(statistic, classes.length - 1);
}

/** How many standard errors the mean of independent values lies from 0. */
export function standardErrorsFromZero(values: number[]) {
  const sum = values.reduce((a, b) => a + b, 0);
  return Math.abs(sum) / Math.sqrt(values.reduce((a, b) => a + b * b, 0));
}
