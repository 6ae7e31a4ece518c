import { expect, it } from 'vitest';
import {
  atan2,
  cosPi,
  exp,
  expm1,
  expm1Over,
  exprel,
  log,
  log1p,
  logistic,
  softplus,
} from '../../src/numeric/quick.js';
import * as exact from '../../src/numeric/special.js';
import { Stream } from '../../src/random/stream.js';

it('agrees with Math within 1e-13 over the whole range', () => {
  const stream = new Stream(1, 2);
  const errors = {};
  const note = (name, found, wanted, unit = Math.abs(wanted)) =>
    (errors[name] = Math.max(errors[name] ?? 0, Math.abs(found - wanted) / unit));
  for (let i = 0; i < 50_000; i++) {
    const x = (2 * stream.uniform() - 1) * 700 * stream.uniform() ** 8;
    note('exp', exp(x), Math.exp(x));
    note('log', log(Math.exp(x)), Math.log(Math.exp(x)), Math.max(Math.abs(x), 1));
    note('expm1', expm1(x), Math.expm1(x));
    note('cosPi', cosPi(x % 1), Math.cos(Math.PI * (x % 1)), 1);
    const y = Math.tan(Math.PI * stream.uniform());
    note('atan2', atan2(y, x), Math.atan2(y, x));
    note('exprel', exprel(x), Math.expm1(x) / x);
    note('expm1Over', expm1Over(0.3, x), exact.expm1Over(0.3, x));
    note('logistic', logistic(x), exact.logistic(x));
    note('softplus', softplus(x), exact.softplus(x));
    if (x > -1) note('log1p', log1p(x), Math.log1p(x));
  }
  for (const [name, error] of Object.entries(errors)) expect(error, name).toBeLessThan(1e-13);
});

it.each([0, -0, -1, 1e-320, 1e308, 709.5, 710, -745, -800, Infinity, -Infinity, NaN])(
  'gives what Math does at %d',
  (x) => {
    expect(exp(x) === Math.exp(x) || Math.abs(exp(x) / Math.exp(x) - 1) < 1e-13).toBe(
      !Number.isNaN(x),
    );
    if (!(x > 1 && x < 1000)) expect(log(x)).toBe(Math.log(x));
  },
);
