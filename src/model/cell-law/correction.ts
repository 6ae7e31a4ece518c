// The saddle point's correction. Each box between eight nodes of the table holds one quadratic in
// the three axes, packed into four words, so that an evaluation costs a single 16-byte load:
//
//   word 0       the constant (24 bits, in units of 2⁻¹⁹), and the f32 exponent of a unit u (8 bits)
//   words 1–3    for spread, count and α: the slope (16 bits, in units of 2⁻¹⁶), then the square and
//                the product with the next axis (8 bits each, in units of u)
import table from './correction-table.json';
import { alphaAxis, countAxis, NODES, spreadAxis } from './grid.js';
import type { Cells } from './cells.js';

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
 * In a gap, x runs from −½ to ½. These weights take four nodes, whose first is `before` gaps
 * earlier, to their cubic's Chebyshev coefficient of 1, x or x² − ⅛.
 */
function weightsOf(degree: number, before: number): number[] {
  return [0, 1, 2, 3].map((node) => {
    const others = [0, 1, 2, 3].filter((other) => other !== node);
    const [a, b, c] = others.map((other) => before + 0.5 - other);
    const terms = [a * b * c + (a + b + c) / 8, a * b + b * c + c * a + 3 / 16, a + b + c];
    return others.reduce((weight, other) => weight / (node - other), terms[degree]);
  });
}

/** That coefficient in every gap of one axis, whose `nodes` values lie `stride` apart. */
function expand(values: Float32Array, degree: number, nodes: number, stride: number): Float32Array {
  const lines = values.length / (nodes * stride);
  const terms = new Float32Array(lines * (nodes - 1) * stride);
  for (let gap = 0; gap < nodes - 1; gap++) {
    const first = Math.min(Math.max(gap - 1, 0), nodes - 4);
    const [a, b, c, d] = weightsOf(degree, gap - first);
    for (let line = 0; line < lines; line++) {
      const from = (line * nodes + first) * stride;
      let to = (line * (nodes - 1) + gap) * stride;
      for (let at = from; at < from + stride; at++) {
        terms[to++] =
          a * values[at] +
          b * values[at + stride] +
          c * values[at + 2 * stride] +
          d * values[at + 3 * stride];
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
  const nodes = correctionNodes();
  const bySpread = [0, 1, 2].map((degree) => expand(nodes, degree, NODES.spread, 1));
  const term = (spread: number, count: number, alpha: number) => {
    const byCount = expand(bySpread[spread], count, NODES.count, BOXES.spread);
    return expand(byCount, alpha, NODES.alpha, BOXES.spread * BOXES.count);
  };
  // A name lists the axes of its term: s for spread, n for count, a for α.
  const mean = term(0, 0, 0);
  const [s, n, a] = [term(1, 0, 0), term(0, 1, 0), term(0, 0, 1)];
  const [ss, nn, aa] = [term(2, 0, 0), term(0, 2, 0), term(0, 0, 2)];
  const [sn, na, as] = [term(1, 1, 0), term(0, 1, 1), term(1, 0, 1)];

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
  const place = position * boxes;
  return place > 0 ? (place < boxes - 1e-4 ? place : boxes - 1e-4) : 0;
}

function alongAxis(word: number, x: number, next: number, unit: number): number {
  const curved = ((word << 16) >> 24) * x + ((word << 24) >> 24) * next;
  return x * ((word >> 16) * SLOPE_UNIT + unit * curved);
}

export function locate({ size, shapes, logCounts, depths, places }: Cells): void {
  for (let cell = 0; cell < size; cell++) {
    const { logBeta } = shapes[cell];
    const spread = logCounts[cell] - depths[cell] + logBeta;
    places[3 * cell] = placeOnAxis(spreadAxis.position(spread), BOXES.spread);
    places[3 * cell + 1] = placeOnAxis(countAxis.position(logCounts[cell]), BOXES.count);
    places[3 * cell + 2] = placeOnAxis(alphaAxis.position(logBeta), BOXES.alpha);
  }
}

/** Adds C(α, n, y), which takes the saddle-point formula to the exact cell law. It follows `locate`. */
export function addCorrections({ size, places, logPmfs }: Cells): void {
  const words = texels ?? correctionTexels();
  for (let cell = 0; cell < size; cell++) {
    const k = places[3 * cell] | 0;
    const j = places[3 * cell + 1] | 0;
    const i = places[3 * cell + 2] | 0;
    const at = 4 * ((i * BOXES.count + j) * BOXES.spread + k);
    const s = places[3 * cell] - k - 0.5;
    const n = places[3 * cell + 1] - j - 0.5;
    const a = places[3 * cell + 2] - i - 0.5;
    const unit = UNITS[words[at] & 0xff];
    logPmfs[cell] +=
      (words[at] >> 8) * CONSTANT_UNIT +
      alongAxis(words[at + 1], s, n, unit) +
      alongAxis(words[at + 2], n, a, unit) +
      alongAxis(words[at + 3], a, s, unit);
  }
}
