// What warm-up learns about the blocks of one kind of move, from all chains together.
import type { Matrix } from 'ml-matrix';
import type { Normal } from '../../../model/priors.js';
import type { SamplerState } from '../../../run/types.js';
import { AXES } from '../../marginal/coordinates.js';
import { guidedCentre } from '../../marginal/kernels/cpu/group-proposals.js';
import { pointAt, type Point } from '../../marginal/kernels/cpu/shapes.js';
import { GUIDE } from '../../marginal/kernels/engine.js';
import { FORM } from '../../marginal/kernels/group-form.js';
import { GroupTuning, type Payoff } from '../../marginal/warmup/group-tuning.js';
import type { Guides } from '../moves/guided.js';
import { LANDMARKS, Landmarks } from '../moves/landmarks.js';
import { Proposals } from '../moves/proposals.js';
import { variance } from '../../../numeric/summary.js';

const CAPACITY = 512;

export class BlockTuning extends GroupTuning {
  /** The draws in the present window, and 1 once there are landmarks. */
  private readonly counts = new Float64Array(2);
  private readonly landmarks: Float32Array;
  private frozen: Guides | undefined;

  /** `alphaPrior` is given if the blocks are groups. */
  constructor(
    private readonly blocks: number,
    axes: number[],
    private readonly alphaPrior?: Normal,
  ) {
    super(blocks, axes, new Float64Array(3 * blocks), CAPACITY);
    this.landmarks = new Float32Array(alphaPrior ? 3 * LANDMARKS * blocks : 0);
  }

  /** Live views of the state: saving copies them, and restoring fills them. */
  get arrays(): SamplerState {
    const { forms, guides, window, counts, landmarks } = this;
    return { forms, guides, window, counts, landmarks };
  }

  /** The draws that the window holds. */
  get draws(): number {
    return Math.min(this.counts[0], CAPACITY);
  }

  get frozenGuides(): Guides {
    return (this.frozen ??= this.freeze());
  }

  /** Those of some blocks, for a move that brings hints. */
  guidesOf(blocks: Uint32Array): Guides {
    const { guides, proposals } = this.frozenGuides;
    const own = new Float32Array(GUIDE.stride * blocks.length);
    blocks.forEach((block, i) =>
      own.set(guides.subarray(GUIDE.stride * block, GUIDE.stride * (block + 1)), GUIDE.stride * i),
    );
    return {
      guides: own,
      proposals: Array.from(blocks, (block) => proposals[block]),
      probed: [],
    };
  }

  anchorOf(block: number): Point {
    return pointAt(this.guides, GUIDE.stride * block + GUIDE.points);
  }

  /** Makes a block's anchor the centre of its proposal at the mean of these probes, one chain's in each row. */
  centreOn(block: number, probes: Matrix): void {
    const gain = this.gain(block);
    this.setCentre(block, probes.mmul(gain).neg().mean('column'), gain);
  }

  /** Stores a point of the chain at `place` among all. `count` follows when all chains have had their turn. */
  note(
    place: number,
    block: number,
    point: readonly number[],
    probes: Float32Array,
    first: number,
  ) {
    this.observe((this.counts[0] + place) % CAPACITY, block, point, probes, first);
  }

  /** How many times a block's variance along the first axis exceeds that given the probes. */
  dependence(block: number): number {
    const { points, residuals } = this.regress(block, this.draws, true);
    return variance(points.getColumn(0)) / variance(residuals.getColumn(0));
  }

  /** Leaves a block without guidance after the next refit. */
  forgetProbes(block: number): void {
    const { points } = this.observed(block, this.draws);
    const none = new Float32Array(3);
    points
      .addRowVector(this.anchorOf(block))
      .to2DArray()
      .forEach((point, draw) => this.observe(draw, block, point, none, 0));
  }

  count(chains: number): void {
    this.counts[0] += chains;
  }

  /** Refits to the window, and opens the next. */
  close(needsProbes: boolean, payoff?: Payoff): void {
    const { draws, alphaPrior } = this;
    if (draws > 0) this.refit(draws, needsProbes, payoff);
    if (alphaPrior && draws >= LANDMARKS) {
      for (let block = 0; block < this.blocks; block++) this.mark(block, draws);
      this.counts[1] = 1;
    }
    this.open();
  }

  /** Widens a block's form, and so the blur of its landmarks. */
  widen(block: number, factor: number): void {
    for (const field of [FORM.zetaLeft, FORM.zetaRight, FORM.alphaScale, FORM.kappaByAlpha]) {
      this.forms[FORM.stride * block + field] *= factor;
    }
  }

  open(): void {
    this.counts[0] = 0;
    this.frozen = undefined;
  }

  /** Takes draws at even steps of the last coordinate's order, as offsets from their own centres. */
  private mark(block: number, draws: number): void {
    const { points, probes } = this.observed(block, draws);
    const guide = this.guides.subarray(GUIDE.stride * block);
    const offsets = points.to2DArray().map((point, draw) => {
      const own = Float32Array.from(probes.getRow(draw));
      const centre = guidedCentre(guide, pointAt(guide, GUIDE.intercept), own, 0);
      return AXES.map((axis) => guide[GUIDE.points + axis] + point[axis] - centre[axis]);
    });
    offsets.sort((a, b) => a[2] - b[2]);
    for (let i = 0; i < LANDMARKS; i++) {
      this.landmarks.set(
        offsets[Math.round((i * (draws - 1)) / (LANDMARKS - 1))],
        3 * (LANDMARKS * block + i),
      );
    }
  }

  private freeze(): Guides {
    const { guides, forms, alphaPrior } = this;
    const proposals = Array.from({ length: this.blocks }, (_, block) => {
      const form = Float32Array.from(
        forms.subarray(FORM.stride * block, FORM.stride * (block + 1)),
      );
      const offsets = this.landmarks.subarray(3 * LANDMARKS * block, 3 * LANDMARKS * (block + 1));
      const landmarks = this.counts[1] ? new Landmarks(offsets, form) : undefined;
      return new Proposals(form, alphaPrior && { alphaPrior, landmarks });
    });
    const probed = [...proposals.keys()].filter((block) => this.isProbed(block));
    return { guides, proposals, probed };
  }
}
