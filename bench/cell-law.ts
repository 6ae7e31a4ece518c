// The largest errors of the cell law's three forms on the reference cells.
//
//   npm run study -- cell-law [ADAPTER]
import { readFileSync } from 'node:fs';
import { withCompute } from '../src/device/compute.js';
import { exactLogPmf } from '../src/model/cell-law-exact.js';
import { cellLogPmf, cellShape } from '../src/model/cell-law.js';
import '../src/node.js';
import { cellLawOnGpu, referenceCells } from './support/cell-law.js';

const cells = referenceCells(readFileSync('test/fixtures/cell-law.tsv', 'utf8'));

function report(name: string, values: ArrayLike<number>): void {
  const errors = [false, true].map((high) => {
    const inBand = cells.map(({ levy, logPmf }, i) => {
      const counted = logPmf > -60 && levy.alpha > 0.9 === high;
      return counted ? Math.abs(values[i] - logPmf) : 0;
    });
    return Math.max(...inBand).toExponential(1);
  });
  console.log(`| ${name} | ${errors.join(' | ')} |`);
}

console.log('| Form | α ≤ 0.9 | α = 0.97 |\n| --- | --- | --- |');
report(
  'Exact',
  cells.map(({ count, logRate, levy }) => exactLogPmf(count, logRate, levy, 1)),
);
report(
  'Fast, CPU',
  cells.map(({ count, logRate, levy }) => cellLogPmf(count, logRate, cellShape(levy, 1))),
);
await withCompute({ backend: 'gpu', adapter: process.argv[2] }, async (compute) => {
  if (compute.kind === 'gpu')
    report(`Fast, WGSL on ${compute.gpu.name}`, await cellLawOnGpu(compute.gpu, cells));
});
