// The step that every move takes after the start of warm-up: the groups' step of the plain sampler,
// with its probes, its paired proposals and its choice among four points, drawn on the host.
import type { Stream } from '../../../random/stream.js';
import { chooseSlot } from '../../marginal/choice.js';
import { guidedCentre } from '../../marginal/kernels/cpu/group-proposals.js';
import { pointAt, type Point } from '../../marginal/kernels/cpu/shapes.js';
import { GUIDE, SLOTS } from '../../marginal/kernels/engine.js';
import { mapPlaces, type Move } from './move.js';
import type { Proposals } from './proposals.js';

export interface Guides {
  guides: Float32Array;
  /** Per block. */
  proposals: Proposals[];
  /** The blocks that their probes guide. */
  probed: readonly number[];
}

/** Three rises for each block and chain, at its points' slots 1 to 3. Those not `wanted` stay 0. */
export async function risesAt(
  move: Move,
  points: readonly (readonly Point[])[],
  wanted: readonly number[],
): Promise<Float32Array> {
  await move.score(points);
  const rises = new Float32Array(3 * points.length);
  mapPlaces(move, (block, c, place) => {
    for (const i of wanted) rises[3 * place + i] = move.rise(block, c, i + 1);
  });
  return rises;
}

/** All blocks are at their anchors, so the probes do not depend on the points that are about to move. */
export async function probe(
  move: Move,
  axes: readonly number[],
  { guides, probed }: Guides,
): Promise<Float32Array> {
  if (probed.length === 0) return new Float32Array(3 * move.blocks * move.chains);
  const slots = Array.from({ length: move.blocks }, (_, block) =>
    [0, 1, 2, 3].map((slot) => pointAt(guides, GUIDE.stride * block + GUIDE.points + 4 * slot)),
  );
  const points = mapPlaces(move, (block) => slots[block]);
  const rises = await (move.probe?.(points, probed) ?? risesAt(move, points, axes));
  return rises.map((rise, i) => (axes.includes(i % 3) && Number.isFinite(rise) ? rise : 0));
}

/** Moves every block once, and returns the probes that guided it. */
export async function guidedStep(
  move: Move,
  axes: readonly number[],
  tuned: Guides,
  walks: boolean,
  streams: readonly Stream[],
): Promise<Float32Array> {
  const { guides, proposals } = tuned;
  const probes = await probe(move, axes, tuned);
  const drawn = mapPlaces(move, (block, c, place) => {
    if (move.hints) probes.set(move.hints(block, c), 3 * place);
    const guide = guides.subarray(GUIDE.stride * block);
    const present = move.present(block, c);
    const centre = guidedCentre(guide, pointAt(guide, GUIDE.intercept), probes, 3 * place);
    for (let axis = 0; axis < 3; axis++) if (!axes.includes(axis)) centre[axis] = present[axis];
    return proposals[block].draw(present, centre, walks, streams[c].seek(block));
  });
  await move.score(drawn.map(({ points }) => points));

  const [logTarget, logDensity] = [new Float64Array(SLOTS), new Float64Array(SLOTS)];
  mapPlaces(move, (block, c, place) => {
    const { points, centre, held } = drawn[place];
    logDensity[0] = held;
    for (let slot = 1; slot < SLOTS; slot++) {
      logTarget[slot] = move.allows(block, c, slot) ? move.rise(block, c, slot) : -Infinity;
      logDensity[slot] = proposals[block].logDensity(points[slot], centre);
    }
    const slot = chooseSlot(logTarget, logDensity, walks, streams[c].seek(block, 1));
    if (slot > 0) move.take(block, c, slot);
  });
  await move.finish();
  return probes;
}
