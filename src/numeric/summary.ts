/** The five figures that every output gives for an uncertain quantity. */
export interface Summary {
  mean: number;
  sd: number;
  'q2.5': number;
  q50: number;
  'q97.5': number;
}

export const SUMMARY_COLUMNS = ['mean', 'sd', 'q2.5', 'q50', 'q97.5'] as const;

/** R's default quantile (type 7) of values sorted in ascending order. */
export function quantile(sorted: ArrayLike<number>, probability: number): number {
  const position = (sorted.length - 1) * probability;
  const below = Math.floor(position);
  const low = sorted[below];
  const high = sorted[Math.ceil(position)];
  return low === high ? low : low + (position - below) * (high - low);
}

export function median(values: ArrayLike<number>): number {
  return quantile(Float64Array.from(values).sort(), 0.5);
}

export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

export function mean(values: ArrayLike<number>): number {
  return sum(values) / values.length;
}

/** With divisor n − 1. */
export function variance(values: ArrayLike<number>): number {
  const centre = mean(values);
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += (values[i] - centre) ** 2;
  return sum / (values.length - 1);
}

export function summarise(draws: ArrayLike<number>): Summary {
  const sorted = Float64Array.from(draws).sort();
  return {
    mean: mean(sorted),
    sd: Math.sqrt(variance(sorted)),
    'q2.5': quantile(sorted, 0.025),
    q50: quantile(sorted, 0.5),
    'q97.5': quantile(sorted, 0.975),
  };
}
