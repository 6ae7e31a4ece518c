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
  probing: boolean;
}

/** Three rises for each block and chain, at its points' slots 1 to 3. */
export async function risesAt(
  move: Move,
  points: readonly (readonly Point[])[],
): Promise<Float32Array> {
  await move.score(points);
  const rises = new Float32Array(3 * points.length);
  for (let place = 0, at = 0; place < points.length; place++) {
    const [block, c] = [Math.floor(place / move.chains), place % move.chains];
    for (let slot = 1; slot < SLOTS; slot++) rises[at++] = move.rise(block, c, slot);
  }
  return rises;
}

/** All blocks are at their anchors, so the probes do not depend on the points that are about to move. */
async function probe(
  move: Move,
  guides: Float32Array,
  axes: readonly number[],
): Promise<Float32Array> {
  const slots = Array.from({ length: move.blocks }, (_, block) =>
    [0, 1, 2, 3].map((slot) => pointAt(guides, GUIDE.stride * block + GUIDE.points + 4 * slot)),
  );
  const rises = await risesAt(
    move,
    mapPlaces(move, (block) => slots[block]),
  );
  return rises.map((rise, i) => (axes.includes(i % 3) && Number.isFinite(rise) ? rise : 0));
}

/** Moves every block once, and returns the probes that guided it. */
export async function guidedStep(
  move: Move,
  axes: readonly number[],
  { guides, proposals, probing }: Guides,
  walks: boolean,
  streams: readonly Stream[],
): Promise<Float32Array> {
  const probes = probing
    ? await probe(move, guides, axes)
    : new Float32Array(3 * move.blocks * move.chains);
  mapPlaces(move, (block, c, place) => probes.set(move.hints?.(block, c) ?? [], 3 * place));
  const densities = new Float64Array(SLOTS * move.blocks * move.chains);
  const points = mapPlaces(move, (block, c, place) => {
    const guide = guides.subarray(GUIDE.stride * block);
    const present = move.present(block, c);
    const centre = guidedCentre(guide, pointAt(guide, GUIDE.intercept), probes, 3 * place);
    for (let axis = 0; axis < 3; axis++) if (!axes.includes(axis)) centre[axis] = present[axis];
    const stream = streams[c].seek(block);
    return proposals[block].draw(present, centre, walks, stream, densities.subarray(SLOTS * place));
  });
  await move.score(points);

  const logTarget = new Float64Array(SLOTS);
  mapPlaces(move, (block, c, place) => {
    for (let slot = 1; slot < SLOTS; slot++) {
      logTarget[slot] = move.allows(block, c, slot) ? move.rise(block, c, slot) : -Infinity;
    }
    const slot = chooseSlot(
      logTarget,
      densities.subarray(SLOTS * place),
      walks,
      streams[c].seek(block, 1),
    );
    if (slot > 0) move.take(block, c, slot);
  });
  await move.finish();
  return probes;
}
