/** (e^(αx) − 1) / α, which is x at α = 0. */
export function expm1Over(alpha: number, x: number): number {
  return alpha === 0 ? x : Math.expm1(alpha * x) / alpha;
}

export function logit(p: number): number {
  return Math.log(p / (1 - p));
}

export function logistic(x: number): number {
  return 1 / (1 + Math.exp(-x));
}

export function softplus(x: number): number {
  return Math.max(x, 0) + Math.log1p(Math.exp(-Math.abs(x)));
}

export function logSumExp(values: Float64Array): number {
  const largest = values.reduce((a, b) => Math.max(a, b));
  return largest + Math.log(values.reduce((sum, value) => sum + Math.exp(value - largest), 0));
}

export function clamp(x: number, bound: number): number {
  return Math.min(Math.max(x, -bound), bound);
}

/** The derivative of lnΓ, within 1e-10. */
export function digamma(x: number): number {
  if (x < 6) return digamma(x + 1) - 1 / x;
  const q = 1 / (x * x);
  const series = q * (1 / 12 - q * (1 / 120 - q * (1 / 252 - q * (1 / 240 - q / 132))));
  return Math.log(x) - 0.5 / x - series;
}
