// The saddle point's correction. Each box between eight nodes of the table holds one quadratic in
// the three axes, packed into four words, so that an evaluation costs a single 16-byte load:
//
//   word 0       the constant (24 bits, in units of 2⁻¹⁹), and the f32 exponent of a unit u (8 bits)
//   words 1–3    for spread, count and α: the slope (16 bits, in units of 2⁻¹⁶), then the square and
//                the product with the next axis (8 bits each, in units of u)
import table from './correction-table.json';
import { alphaAxis, countAxis, NODES, spreadAxis } from './grid.js';

export const BOXES = {
  spread: NODES.spread - 1,
  count: NODES.count - 1,
  alpha: NODES.alpha - 1,
} as const;

const CONSTANT_UNIT = 2 ** -19;
const SLOPE_UNIT = 2 ** -16;
const EXPONENT_BIAS = 127;
const UNITS = Float64Array.from({ length: 256 }, (_, exponent) => 2 ** (exponent - EXPONENT_BIAS));

/** The exact correction at every node: [alpha][count][spread]. */
export function correctionNodes(): Float32Array {
  const text = atob(table.float32);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = text.charCodeAt(i);
  return new Float32Array(bytes.buffer);
}

/**
 * Along one axis, with `nodes` values `stride` apart: the Chebyshev coefficients of 1, x and
 * x² − ⅛ in each gap, where x runs from −½ to ½. They come from the cubic through four nodes.
 */
function expand(values: Float32Array, nodes: number, stride: number): Float32Array[] {
  const lines = values.length / (nodes * stride);
  const terms = [0, 1, 2].map(() => new Float32Array(lines * (nodes - 1) * stride));
  const [means, slopes, squares] = terms;
  for (let line = 0, to = 0; line < lines; line++) {
    for (let gap = 0; gap < nodes - 1; gap++) {
      const first = Math.min(Math.max(gap - 1, 0), nodes - 4);
      const x = gap + 0.5 - first;
      const from = (line * nodes + first) * stride;
      for (let at = from; at < from + stride; at++, to++) {
        const a = values[at];
        const b = values[at + stride];
        const c = values[at + 2 * stride];
        const third = (values[at + 3 * stride] - 3 * c + 3 * b - a) / 6;
        const second = (c - 2 * b + a) / 2 - 3 * third;
        const linear = b - a - second - third;
        const square = second + 3 * third * x;
        means[to] = a + x * (linear + x * (second + x * third)) + square / 8;
        slopes[to] = linear + x * (second + square) + (3 / 16) * third;
        squares[to] = square;
      }
    }
  }
  return terms;
}

function pack(slope: number, square: number, product: number, unit: number): number {
  const small = ((Math.round(square / unit) & 0xff) << 8) | (Math.round(product / unit) & 0xff);
  return (Math.round(slope / SLOPE_UNIT) << 16) | small;
}

function fitBoxes(): Int32Array {
  const alongCount = (values: Float32Array) => expand(values, NODES.count, BOXES.spread);
  const alongAlpha = (values: Float32Array) =>
    expand(values, NODES.alpha, BOXES.spread * BOXES.count);
  // A name lists the axes of its term: s for spread, n for count, a for α.
  const [flat, bySpread, bySpreadSquared] = expand(correctionNodes(), NODES.spread, 1).map(
    alongCount,
  );
  const [mean, a, aa] = alongAlpha(flat[0]);
  const [n, na] = alongAlpha(flat[1]);
  const [nn] = alongAlpha(flat[2]);
  const [s, as] = alongAlpha(bySpread[0]);
  const [sn] = alongAlpha(bySpread[1]);
  const [ss] = alongAlpha(bySpreadSquared[0]);

  const words = new Int32Array(4 * mean.length);
  for (let i = 0; i < mean.length; i++) {
    const highest = Math.max(ss[i], nn[i], aa[i], sn[i], na[i], as[i], 1e-9);
    const lowest = Math.min(ss[i], nn[i], aa[i], sn[i], na[i], as[i]);
    const exponent = EXPONENT_BIAS + Math.ceil(Math.log2(Math.max(highest, -lowest) / 127));
    const constant = mean[i] - (ss[i] + nn[i] + aa[i]) / 8;
    words[4 * i] = (Math.round(constant / CONSTANT_UNIT) << 8) | exponent;
    words[4 * i + 1] = pack(s[i], ss[i], sn[i], UNITS[exponent]);
    words[4 * i + 2] = pack(n[i], nn[i], na[i], UNITS[exponent]);
    words[4 * i + 3] = pack(a[i], aa[i], as[i], UNITS[exponent]);
  }
  return words;
}

let texels: Int32Array | undefined;

/** The table as both back ends read it: [alpha][count][spread][word]. */
export function correctionTexels(): Int32Array {
  return (texels ??= fitBoxes());
}

function placeOnAxis(position: number, boxes: number): number {
  return Math.min(Math.max(position * boxes, 0), boxes - 1e-4);
}

function alongAxis(word: number, x: number, next: number, unit: number): number {
  const curved = ((word << 16) >> 24) * x + ((word << 24) >> 24) * next;
  return x * ((word >> 16) * SLOPE_UNIT + unit * curved);
}

/** C(α, n, y): what the exact cell law adds to the saddle-point formula. */
export function correction(logBeta: number, logCount: number, spread: number): number {
  const words = texels ?? correctionTexels();
  const i = placeOnAxis(alphaAxis.position(logBeta), BOXES.alpha);
  const j = placeOnAxis(countAxis.position(logCount), BOXES.count);
  const k = placeOnAxis(spreadAxis.position(spread), BOXES.spread);
  const at = 4 * (((i | 0) * BOXES.count + (j | 0)) * BOXES.spread + (k | 0));
  const a = i - (i | 0) - 0.5;
  const n = j - (j | 0) - 0.5;
  const s = k - (k | 0) - 0.5;
  const unit = UNITS[words[at] & 0xff];
  return (
    (words[at] >> 8) * CONSTANT_UNIT +
    alongAxis(words[at + 1], s, n, unit) +
    alongAxis(words[at + 2], n, a, unit) +
    alongAxis(words[at + 3], a, s, unit)
  );
}
