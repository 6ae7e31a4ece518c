// The self-check of the local rates: one draw of a small block, its sums and its distances.
import type { KernelCheck, Reading } from '../../device/self-check.js';
import { checkTable } from '../../sampler/check-table.js';
import { CpuRateKernels } from './cpu.js';
import { GpuRateKernels } from './gpu.js';
import { pairCount, SUM, SUM_FIELDS, type RateKernels } from './rates.js';

const SPECIES = 40;
/** More than one tile of the distances. */
const GROUPS = 10;

async function exercise(kernels: RateKernels, gamma: boolean): Promise<Reading[]> {
  const features = Uint32Array.from({ length: SPECIES }, (_, l) => l);
  const logRates = Float32Array.from(features, (l) => 2.5 * Math.sin(l * l));
  const groups = Array.from({ length: GROUPS }, (_, j) => ({
    alpha: gamma ? 0 : 0.25 + 0.06 * j,
    logWeightPerRate: Math.cos(j),
  }));
  const { cells } = checkTable(SPECIES, GROUPS);
  const given = { seed: 1, index: 0, logRates, groups };
  const habitats = {
    shape: 2,
    ofGroup: features.slice(0, GROUPS).map((j) => j % 2),
    kappas: [1, 3],
  };
  kernels.draw({ features, cells }, { ...given, habitats });
  const inHabitats = await kernels.read();
  kernels.draw({ features, cells }, given);
  const drawn = await kernels.read();
  const sums = (await kernels.sums([0.5])).filter(
    (_, i) => i % SUM_FIELDS <= SUM.unseen || i % SUM_FIELDS === SUM.powers,
  );
  const scales = Float64Array.from(groups, (_, j) => 0.01 / (1 + j));
  const gaps = {
    shares: new Float64Array(pairCount(GROUPS)),
    rates: new Float64Array(pairCount(GROUPS)),
  };
  await kernels.addDistances({ shares: scales, rates: scales.toReversed() }, gaps);
  const close = { absolute: 1e-3, relative: 1e-3 };
  return [
    { name: 'local rates', values: drawn, ...close },
    { name: 'local rates in habitats', values: inHabitats, ...close },
    { name: 'sums of local rates', values: sums, ...close },
    { name: 'distances', values: [...gaps.shares, ...gaps.rates], ...close },
  ];
}

/** The gamma model has kernels of its own. */
export function localRatesCheck(model: string): KernelCheck {
  const gamma = model === 'gamma';
  return {
    name: gamma ? 'diversity and abundance, gamma model' : 'diversity and abundance',
    async run(compute) {
      const kernels =
        compute.kind === 'gpu'
          ? await GpuRateKernels.open(compute.gpu, SPECIES, GROUPS, gamma)
          : new CpuRateKernels(SPECIES, GROUPS);
      return exercise(kernels, gamma).finally(() => kernels.dispose());
    },
  };
}
