/** The measures as a sentence names them. */
const MEASURE_NAMES: Partial<Record<string, string>> = {
  shannon: 'Shannon entropy',
  simpson: 'Simpson’s index',
  inverse_simpson: 'inverse Simpson',
  bray_curtis: 'Bray–Curtis',
  weighted_unifrac: 'weighted UniFrac',
};

export const DISPERSION = '_dispersion';

export function measureName(measure: string): string {
  if (measure.endsWith(DISPERSION)) {
    return `${measureName(measure.slice(0, -DISPERSION.length))} dispersion`;
  }
  return MEASURE_NAMES[measure] ?? measure.replace(/^hill_/, 'Hill number of order ');
}

/** Two significant digits, and more where rounding would reach 0.05 or 0.01 from below. */
export function pNumber(p: number): string {
  if (Number.isNaN(p)) return 'n/a';
  if (p < 0.001) return '< 0.001';
  const short = p < 0.01 ? p.toFixed(3) : p.toPrecision(2);
  const crossed = [0.01, 0.05].find((level) => p < level && Number(short) >= level);
  return crossed ? (Math.floor(p * 1e4) / 1e4).toFixed(4) : short;
}

/** `p = 0.031` or `p < 0.001`. */
export function pText(p: number): string {
  return `p ${p < 0.001 ? '' : '= '}${pNumber(p)}`;
}
