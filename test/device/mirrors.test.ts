import { expect, it } from 'vitest';
import { ALL_CHECKS } from '../../src/cli/commands/devices/checks.js';
import { createGpu } from '../../src/device/adapter.js';
import { MIRROR_WIDTH, mirrorSource } from '../../src/device/mirror-source.js';
import { fit } from '../../src/fit/fit.js';
import { createStudy } from '../../src/table/create.js';
import { requireGpu, testAdapter, testGpu } from '../support/gpu.js';

const kernel = (declarations, body) => `${declarations}
@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let i = invocation_index(invocation);
  ${body}
}`;

it('mirrors an array that is written only on its promise, and never a store', () => {
  const body = 'a[b[i]] = a[i] + c[i]; c[i] += 1u; if (a[0] == 1u) { a[1]++; }';
  const source = kernel(
    `@group(0) @binding(0) var<storage, read_write> a: array<u32>; // never read back
@group(0) @binding(1) var<storage> b: array<u32>;
@group(0) @binding(2) var<storage, read_write> c: array<u32>;
@group(0) @binding(3) var<storage, read_write> d: atomic<u32>;`,
    body,
  );
  const { code, arrays } = mirrorSource(source, 8);
  expect(arrays.map(({ texel }) => texel)).toEqual([1, 1, undefined, undefined]);
  expect(arrays.map(({ writable }) => writable)).toEqual([true, false, true, true]);
  expect(code).toContain(
    'a[load_b(u32(i))] = load_a(u32(i)) + c[i]; c[i] += 1u; if (load_a(u32(0)) == 1u) { a[1]++; }',
  );
  expect(mirrorSource(source, 1).code).toContain('a[b[i]] = load_a(');
  expect(mirrorSource(source, 0).code).toBe(source);
});

it('loads padded records across rows, as the host and other kernels leave them', async (context) => {
  const gpu = await testGpu(context, 'llvmpipe');
  expect(gpu.limits.mirrors).toBeGreaterThan(0);
  const record =
    'struct Record {\n  a: u32, // then: padding\n  b: vec2u,\n  c: vec3u,\n  d: u32,\n  e: u32,\n}';
  const add = await gpu.kernel('add fields', [
    kernel(
      `${record}
@group(0) @binding(0) var<storage> records: array<Record>;
@group(0) @binding(1) var<storage, read_write> sums: array<u32>;`,
      'let one = records[i]; sums[i] = one.a + 2u * one.b.y + 3u * one.c.z + 5u * one.d + 7u * one.e;',
    ),
  ]);
  const double = await gpu.kernel('double words', [
    kernel(
      '@group(0) @binding(0) var<storage, read_write> words: array<u32>; // never read back',
      'words[i] = 2u * words[i];',
    ),
  ]);
  const size = MIRROR_WIDTH / 2 + 64;
  const words = Uint32Array.from({ length: 12 * size }, (_, i) => i);
  const [records, sums] = [gpu.storage('records', words), gpu.storage('sums', 4 * size)];
  const [adding, doubling] = [
    gpu.bind(add, [records, sums], size),
    gpu.bind(double, [records], words.length),
  ];
  expect([adding, doubling].map(({ access }) => access.loads[0].texel)).toEqual([4, 1]);
  const expectSums = async (dispatches, factor) => {
    const found = new Uint32Array(await gpu.submitAndRead(dispatches, { buffer: sums }));
    const right = found.map((_, i) => {
      const [a, , , b, , , c, d, e] = words.subarray(12 * i);
      return factor * (a + 2 * b + 3 * c + 5 * d + 7 * e);
    });
    expect(found).toEqual(right);
  };
  await expectSums([adding], 1);
  for (const at of [3, 4 * MIRROR_WIDTH + 6, words.length - 4]) {
    words[at] = 1;
    gpu.write(records, words.subarray(at, at + 1), 4 * at);
    await expectSums([adding], 1);
  }
  await expectSums([doubling, doubling, adding], 4);
  for (const buffer of [records, sums]) buffer.destroy();
});

it('counts toward the memory that a fit needs', async (context) => {
  const study = await createStudy({
    counts: [
      [3, 1],
      [0, 2],
    ],
  });
  const needs = [];
  for (const adapter of ['llvmpipe', 'SwiftShader']) {
    await requireGpu(context, adapter);
    const onStart = ({ memory }) => needs.push(memory);
    await fit(study, { adapter, chains: 2, warmup: 0, draws: 4, onStart });
  }
  expect(needs[0]).toBeGreaterThan(needs[1]);
});

it('changes no result of any kernel', async (context) => {
  const mirrored = await testGpu(context, 'llvmpipe');
  const direct = await createGpu(await testAdapter(context, 'llvmpipe'), false);
  for (const check of ALL_CHECKS) {
    const [one, other] = [
      await check.run({ kind: 'gpu', gpu: mirrored }),
      await check.run({ kind: 'gpu', gpu: direct }),
    ];
    expect(one, check.name).toEqual(other);
  }
});
