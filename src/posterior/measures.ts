import type { GroupSums } from './group-sums.js';

export const DEFAULT_HILL = [1, 2];

export interface Measure {
  name: string;
  /** Below order 1 a sum over the unseen species can be infinite. */
  tableOnly?: boolean;
  of(sums: GroupSums): number;
}

function shannon({ total, weightedLog }: GroupSums): number {
  return Math.log(total) - weightedLog / total;
}

function concentration({ total, squares }: GroupSums): number {
  return squares / total ** 2;
}

/** Near order 1 the power sum of f32 terms says too little, and the limit is the better value. */
function nearOne(order: number): boolean {
  return Math.abs(order - 1) < 5e-4;
}

/** The measures of alpha diversity, and the orders whose power sums they need. */
export function alphaMeasures(hill: readonly number[]): { measures: Measure[]; orders: number[] } {
  const wanted = [...new Set(hill)];
  const orders = wanted.filter((order) => !nearOne(order) && order !== 2 && order !== Infinity);
  const hillNumber = (order: number, sums: GroupSums) => {
    if (nearOne(order)) return Math.exp(shannon(sums));
    if (order === 2) return 1 / concentration(sums);
    if (order === Infinity) return sums.total;
    const power = sums.powers[orders.indexOf(order)];
    if (order === 0) return power;
    return Math.exp((Math.log(power) - order * Math.log(sums.total)) / (1 - order));
  };
  const measures: Measure[] = [
    { name: 'shannon', of: shannon },
    { name: 'simpson', of: (sums) => 1 - concentration(sums) },
    { name: 'inverse_simpson', of: (sums) => 1 / concentration(sums) },
    ...wanted.map((order) => ({
      name: `hill_${order === Infinity ? 'inf' : order}`,
      tableOnly: order < 1 && !nearOne(order),
      of: (sums: GroupSums) => hillNumber(order, sums),
    })),
  ];
  return { measures, orders };
}
