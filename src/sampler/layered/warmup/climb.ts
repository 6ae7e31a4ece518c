// Warm-up's deterministic steps: Newton's method for any move, and the shear of a shared move.
import { AXES } from '../../marginal/coordinates.js';
import type { Point } from '../../marginal/kernels/cpu/shapes.js';
import { SLOTS } from '../../marginal/kernels/engine.js';
import { embed, restrict } from '../../marginal/warmup/matrices.js';
import { LINE_SEARCH, newtonMove, stencil } from '../../marginal/warmup/newton-move.js';
import { risesAt } from '../moves/guided.js';
import { mapPlaces, type Move } from '../moves/move.js';

/** A move with its free axes and, per chain and block, the 3 × 3 basis of its finite differences. */
export interface Climber {
  move: Move;
  axes: number[];
  bases: Float64Array;
}

function basisOf({ move, bases }: Climber, block: number, c: number): Float64Array {
  const at = 9 * (c * move.blocks + block);
  return bases.subarray(at, at + 9);
}

/** `from` plus so many units of each free axis' column of the basis. */
function displaced(
  from: Point,
  axes: number[],
  basis: Float64Array,
  units: ArrayLike<number>,
): Point {
  const to: Point = [...from];
  for (const row of axes)
    axes.forEach((column, k) => (to[row] += basis[3 * row + column] * units[k]));
  return to;
}

/** The rises from each present point to at most three displacements. */
function risesAlong(climber: Climber, units: number[][]): Promise<Float32Array> {
  const { move, axes } = climber;
  const points = mapPlaces(move, (block, c) => {
    const present = move.present(block, c);
    const basis = basisOf(climber, block, c);
    return [
      present,
      ...AXES.map((k) => (units[k] ? displaced(present, axes, basis, units[k]) : present)),
    ];
  });
  return risesAt(move, points, [...units.keys()]);
}

export async function newtonStep(climber: Climber): Promise<void> {
  const { move, axes } = climber;
  const rises = mapPlaces(move, (): number[] => []);
  for (const waiting = stencil(axes.length); waiting.length > 0;) {
    const units = waiting.splice(0, SLOTS - 1);
    const found = await risesAlong(climber, units);
    rises.forEach((own, place) => own.push(...found.subarray(3 * place, 3 * place + units.length)));
  }
  const points = mapPlaces(move, (block, c, place) => {
    const present = move.present(block, c);
    if (!rises[place].every(Number.isFinite)) return [present, present, present, present];
    const stored = basisOf(climber, block, c);
    const { move: step, basis } = newtonMove(restrict(stored, axes), rises[place]);
    stored.set(embed(basis, axes));
    const tried = LINE_SEARCH.map((share) => {
      const point: Point = [...present];
      axes.forEach((axis, k) => (point[axis] += share * step[k]));
      return point;
    });
    return [present, ...tried];
  });
  await move.score(points);
  mapPlaces(move, (block, c) => {
    let [best, highest] = [0, 0];
    for (let slot = 1; slot < SLOTS; slot++) {
      const rise = move.allows(block, c, slot) ? move.rise(block, c, slot) : -Infinity;
      if (rise > highest) [best, highest] = [slot, rise];
    }
    if (best > 0) move.take(block, c, best);
  });
  await move.finish();
}

/** Per block and chain: the way from its present point to its conditional mode, up to a constant. */
export async function waysToModes(climber: Climber): Promise<Point[]> {
  const { move, axes } = climber;
  const rises = await risesAlong(
    climber,
    axes.map((_, i) => axes.map((__, k) => Number(i === k))),
  );
  return mapPlaces(move, (block, c, place) =>
    displaced([0, 0, 0], axes, basisOf(climber, block, c), rises.subarray(3 * place)),
  );
}

/** Puts the one block of every chain at the given point, whatever the posterior says. */
export async function force(move: Move, targets: readonly Point[]): Promise<void> {
  await move.score(targets.map((target, c) => [move.present(0, c), target, target, target]));
  targets.forEach((_, c) => move.take(0, c, 1));
  await move.finish();
}

/** One step along an axis for each chain, as long as the basis reaches there. */
export function stepsAlong(climber: Climber, axis: number): Point[] {
  return mapPlaces(climber.move, (block, c) => {
    const point: Point = [...climber.move.present(block, c)];
    point[axis] -= Math.hypot(...basisOf(climber, block, c).subarray(3 * axis, 3 * axis + 3));
    return point;
  });
}
