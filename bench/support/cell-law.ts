import { cellLawSource, correctionTable } from '../../src/sampler/marginal/kernels/gpu/cell-law.js';
import type { Gpu } from '../../src/device/gpu.js';
import { cellShape } from '../../src/model/cell-law.js';
import type { Levy } from '../../src/model/parameters.js';

/** A cell with exposure 1. */
export interface Cell {
  count: number;
  logRate: number;
  levy: Levy;
}

/** The rows of cell-law.tsv. */
export function referenceCells(text: string): (Cell & { logPmf: number })[] {
  return text
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => {
      const [count, alpha, rate, zeta, logPmf] = line.split('\t').map(Number);
      return { count, logRate: Math.log(rate), levy: { alpha, theta: 1, zeta }, logPmf };
    });
}

const KERNEL = `
  alias Points = vec2f;
  const POINTS = 2;
  struct Case { shape: Shape, log_rate: f32, count: u32 }
  @group(0) @binding(1) var<storage> cases: array<Case>;
  @group(0) @binding(2) var<storage, read_write> values: array<f32>;
  @compute @workgroup_size(WORKGROUP) fn main(invocation: Invocation) {
    let i = invocation_index(invocation);
    if (i < arrayLength(&cases)) {
      values[i] = cell_log_pmf(cases[i].count, cases[i].log_rate, cases[i].shape);
    }
  }`;

export async function cellLawOnGpu(gpu: Gpu, cells: readonly Cell[]): Promise<Float32Array> {
  const floats = new Float32Array(6 * cells.length);
  cells.forEach(({ count, logRate, levy }, i) => {
    const { alpha, logScale, logTilt, logP } = cellShape(levy, 1);
    floats.set([alpha, logScale, logTilt, logP, logRate], 6 * i);
    new Uint32Array(floats.buffer)[6 * i + 5] = count;
  });
  const values = gpu.storage('values', 4 * cells.length);
  const kernel = await gpu.kernel('cell law', [cellLawSource, KERNEL]);
  const resources = [correctionTable(gpu), gpu.storage('cases', floats), values];
  gpu.submit([gpu.bind(kernel, resources, cells.length)]);
  return new Float32Array(await gpu.read(values));
}
