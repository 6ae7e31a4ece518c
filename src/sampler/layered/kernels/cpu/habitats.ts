// The twin of habitat-score.wgsl, for one chain at a time.
import { clamp } from '../../../../numeric/special.js';
import type { Stream } from '../../../../random/stream.js';
import { LOG_BOUND, SLOTS } from '../../../marginal/kernels/engine.js';
import { listOf, type LayeredLayout } from '../layout.js';
import { logLikelihood } from './population.js';
import type { SlotView } from './view.js';
import type { Aim } from '../aim.js';
import { exp, log } from '../../../../numeric/quick.js';

const LARGEST_SIDE = 1 - 2e-5;
const LOG_FLOOR = -1e20;

const distances: number[] = [];
const uniforms: number[] = [];

/** Fills `distances` with the present one and its copies, at even steps of a t₂'s quantiles. */
function placeCopies(present: number, copies: number, stream: Stream): void {
  const side = present / Math.sqrt(2 + present * present);
  for (let i = 0; i < copies; i++) {
    const next = clamp(((side + 1 + (2 * i) / copies) % 2) - 1, LARGEST_SIDE);
    distances[i] = i === 0 ? present : next * Math.sqrt(2 / (1 - next * next));
    uniforms[i] = stream.uniform32();
  }
}

export interface CarriedRates {
  logRates: Float32Array;
  moments: Float32Array;
  /** By slot: the copy that was drawn of each population's rate. */
  carried: Float32Array[];
}

/** The score of a habitat at each slot, less that at slot 0. */
export function scoreHabitat(
  layout: LayeredLayout,
  views: readonly SlotView[],
  { logRates, moments, carried }: CarriedRates,
  { habitat, aim, turn }: { habitat: number; aim: Aim; turn: number },
  stream: Stream,
): Float64Array {
  const scores = new Float64Array(SLOTS);
  for (const row of listOf(layout.ofHabitat, habitat)) {
    const global = layout.hasHabitats ? logRates[layout.cells.species + layout.speciesOf[row]] : 0;
    const [mean, sd] = [moments[2 * row], moments[2 * row + 1]];
    const copies = aim.copiesOf(row);
    const held = views[0].evidence(row, true);
    const present = (logRates[row] - views[0].centre(held, global)) / views[0].unit(held);
    placeCopies((present - mean) / sd, copies, stream.seek(row, turn));
    views.forEach((view, slot) => {
      const evidence = view.evidence(row, false);
      const [centre, unit] = [view.centre(evidence, global), view.unit(evidence)];
      let [top, total] = [LOG_FLOOR, 0];
      for (let i = 0; i < copies; i++) {
        const t = distances[i];
        const logRate = centre + unit * (mean + sd * t);
        const density = logLikelihood(layout, view, row, logRate) + view.logPrior(logRate, global);
        const score = Math.max(density + 1.5 * log(2 + t * t), LOG_FLOOR);
        if (score > top) [top, total] = [score, total * exp(top - score)];
        const weight = exp(score - top);
        total += weight;
        if (uniforms[i] * total < weight) carried[slot][row] = Math.min(logRate, LOG_BOUND);
      }
      scores[slot] += top + log(total * unit);
    });
  }
  return scores.map((score) => score - scores[0]);
}
