// A kernel whose loop hits its bound, or that overflows, shows it by an absurd value.
import { SCORE } from './kernels/engine.js';

const LARGEST_SUM = 1e23;

/** Scores may be hugely negative at a wild proposal, but only a failed kernel makes them this large. */
const LARGEST_SCORE = 1e28;

function failure(kernel: string, value: number): Error {
  return new Error(`The ${kernel} kernel returned ${value}. Please report this as a bug.`);
}

export function checkTotals(totals: Float32Array | Float64Array): void {
  for (let i = 0; i < totals.length; i++) {
    if (!(Math.abs(totals[i]) < LARGEST_SUM)) throw failure('species', totals[i]);
  }
}

function sizeOfRow(scores: Float32Array, at: number): number {
  return (
    Math.abs(scores[at]) +
    Math.abs(scores[at + 1]) +
    Math.abs(scores[at + 2]) +
    Math.abs(scores[at + 3])
  );
}

export function checkScores(scores: Float32Array): void {
  for (let record = 0; record < scores.length; record += SCORE.stride) {
    const total = scores[record + SCORE.ratios];
    if (!(Math.abs(total) < LARGEST_SUM)) throw failure('renewal', total);
    const size =
      sizeOfRow(scores, record + SCORE.logDensity) +
      sizeOfRow(scores, record + SCORE.ratios) +
      sizeOfRow(scores, record + SCORE.probes);
    if (!(size < LARGEST_SCORE)) throw failure('group', size);
  }
}
