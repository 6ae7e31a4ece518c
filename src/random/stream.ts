import { keySchedule, threefry } from './threefry.js';

export const DEFAULT_SEED = 1;

/**
 * Each part of phibp owns 256 purposes, counted from its base, so that no two parts ever draw
 * the same numbers from one seed.
 */
export const PURPOSE = {
  marginal: 0x100,
  gibbs: 0x200,
  simulate: 0x300,
  posterior: 0x400,
  predict: 0x500,
  extensions: 0x600,
  choices: 0x700,
} as const;

/**
 * A counter-based stream of random numbers, the twin of `Stream` in shaders/random/random.wgsl.
 * The key is (seed, purpose, chain, iteration) and the counter (item, part, block, 0), so a
 * number depends on what it is for and never on the order in which work is done.
 */
export class Stream {
  private readonly key: Int32Array;
  private readonly counter = new Int32Array(4);
  private readonly words = new Uint32Array(4);
  private used = 4;

  constructor(seed: number, purpose: number, chain = 0, iteration = 0) {
    this.key = keySchedule(seed, purpose, chain, iteration);
  }

  /** Becomes the stream of another purpose and iteration, which is quicker than making one. */
  reopen(purpose: number, iteration: number): this {
    const { key } = this;
    key[4] ^= key[1] ^ purpose ^ key[3] ^ iteration;
    key[1] = purpose;
    key[3] = iteration;
    return this.seek(0);
  }

  /** Moves to the start of the numbers of one item, such as a species, and one part, such as a group. */
  seek(item: number, part = 0): this {
    this.counter[0] = item;
    this.counter[1] = part;
    this.counter[2] = 0;
    this.used = 4;
    return this;
  }

  /** 32 random bits. */
  word(): number {
    if (this.used === 4) {
      threefry(this.key, this.counter, this.words);
      this.counter[2]++;
      this.used = 0;
    }
    return this.words[this.used++];
  }

  /** Uniform on (0, 1) with 32 bits. */
  uniform(): number {
    return (this.word() + 0.5) * 2 ** -32;
  }

  /** Uniform on (0, 1) with 23 bits: exactly the value that WGSL's `uniforms` gives. */
  uniform32(): number {
    return ((this.word() >>> 9) + 0.5) * 2 ** -23;
  }
}
