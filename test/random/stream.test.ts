import gammainc from '@stdlib/math-base-special-gammainc';
import betainc from '@stdlib/math-base-special-betainc';
import { describe, expect, it } from 'vitest';
import { Stream } from '../../src/random/stream.js';
import { keySchedule, threefry } from '../../src/random/threefry.js';
import { binomial, logGamma, multinomial, normal, poisson } from '../../src/random/variates.js';
import { forEachAdapter } from '../support/gpu.js';

// The known-answer vectors published with Random123.
it.each([
  [[0, 0, 0, 0], [0, 0, 0, 0], '9c6ca96a e17eae66 fc10ecd4 5256a7d8'],
  [[-1, -1, -1, -1], [-1, -1, -1, -1], '2a881696 57012287 f6c7446e a16a6732'],
  [
    [0x243f6a88, 0x85a308d3, 0x13198a2e, 0x03707344],
    [0xa4093822, 0x299f31d0, 0x082efa98, 0xec4e6c89],
    '59cd1dbb b8879579 86b5d00c ac8b6d84',
  ],
])('Threefry gives the published words', (counter, [a, b, c, d], expected) => {
  const words = new Uint32Array(4);
  threefry(keySchedule(a, b, c, d), Int32Array.from(counter), words);
  expect(Array.from(words, (word) => word.toString(16)).join(' ')).toBe(expected);
});

describe('variates', () => {
  const DRAWS = 20_000;

  /** The share of draws at or below each point is within 4.5 standard errors of the true CDF. */
  function expectLaw(draw, points, cdf) {
    const stream = new Stream(1, 2);
    const values = Array.from({ length: DRAWS }, () => draw(stream));
    for (const point of points) {
      const p = cdf(point);
      const share = values.filter((value) => value <= point).length / DRAWS;
      expect(Math.abs(share - p)).toBeLessThan(4.5 * Math.sqrt((p * (1 - p)) / DRAWS));
    }
  }

  const around = (mean, sd) => [-1, 0, 1, 2].map((z) => Math.max(0, Math.round(mean + z * sd)));

  it.each([0.02, 0.7, 1, 3, 500])('gamma with shape %d', (shape) => {
    const points = [0.02, 0.9, 1, 1.1].map((x) => x * shape).slice(shape > 3 ? 1 : 0);
    const draw = (stream) => Math.exp(logGamma(stream, shape));
    expectLaw(draw, points, (x) => gammainc(x, shape, true, false));
  });

  it.each([0.3, 9, 11, 4000])('Poisson with mean %d', (mean) => {
    const cdf = (k) => gammainc(mean, k + 1, true, true);
    expectLaw((stream) => poisson(stream, mean), around(mean, Math.sqrt(mean)), cdf);
  });

  it.each([12, 17, 100_000])('binomial and multinomial with %d trials', (n) => {
    const cdf = (k) => betainc(0.7, n - k, k + 1, true, false);
    const points = around(0.3 * n, Math.sqrt(0.21 * n));
    expectLaw((stream) => binomial(stream, n, 0.3), points, cdf);
    expectLaw((stream) => multinomial(stream, n, [5, 0, 3, 2])[2], points, cdf);
  });
});

const KERNEL = `
  @group(0) @binding(0) var<storage, read_write> values: array<vec4f>;
  @compute @workgroup_size(WORKGROUP) fn main(invocation: Invocation) {
    let i = invocation_index(invocation);
    var stream = open_stream(0xfedcba98u, 2u, 3u, 4u, i, 5u);
    let u = uniforms(&stream);
    let shape = 0.05 * f32(i + 1u);
    values[i] = vec4f(u.x, u.y, normal(u.zw), log_gamma_variate(&stream, shape));
  }`;

forEachAdapter((_name, getGpu) => {
  it('WGSL draws the same numbers as TypeScript', async (context) => {
    const gpu = await getGpu(context);
    const buffer = gpu.storage('values', 16 * 512);
    gpu.submit([gpu.bind(await gpu.kernel('random test', [KERNEL]), [buffer], 512)]);
    const values = new Float32Array(await gpu.read(buffer));
    const stream = new Stream(0xfedcba98, 2, 3, 4);
    for (let i = 0; i < 512; i++) {
      stream.seek(i, 5);
      expect(values[4 * i]).toBe(stream.uniform32());
      expect(values[4 * i + 1]).toBe(stream.uniform32());
      expect(values[4 * i + 2]).toBeCloseTo(normal(stream), 4);
      expect(values[4 * i + 3]).toBeCloseTo(logGamma(stream, 0.05 * (i + 1)), 4);
    }
  });
});

it('a reopened stream draws what a new one does', () => {
  const [used, fresh] = [
    new Stream(0xfedcba98, 2, 3, 4),
    new Stream(0xfedcba98, 0x105, 3, 2 ** 31 + 9),
  ];
  used.seek(7, 1).word();
  used.reopen(0x105, 2 ** 31 + 9);
  for (let i = 0; i < 9; i++) expect(used.word()).toBe(fresh.word());
});
