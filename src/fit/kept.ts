// Species rates are too large to keep for every draw. Each (chain, draw) has a fixed priority,
// and a run keeps the draws of lowest priority. The choice is the same however the run came to
// its length: in one go, resumed, extended or merged from shards.
import type { KeptDraw } from '../run/types.js';

const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

/** Irrational steps spread the values below any bound evenly over both draws and chains. */
function priority(stream: number, draw: number): number {
  return (draw * GOLDEN_RATIO + stream * Math.SQRT2) % 1;
}

/** The `limit` draws to keep, by chain and then by draw. `streams` are the chains' numbers. */
export function thinKept(
  candidates: readonly KeptDraw[],
  streams: readonly number[],
  limit: number,
): KeptDraw[] {
  return candidates
    .toSorted((a, b) => priority(streams[a.chain], a.draw) - priority(streams[b.chain], b.draw))
    .slice(0, limit)
    .sort((a, b) => a.chain - b.chain || a.draw - b.draw);
}

/** Says which rates are worth reading from the device, and holds those that may yet be kept. */
export class KeptDraws {
  private held: KeptDraw[];
  /** No draw of higher priority will be kept. */
  private cutoff = 1;

  constructor(
    private readonly streams: readonly number[],
    private readonly limit: number,
    held: readonly KeptDraw[],
  ) {
    this.held = [...held];
  }

  /** Over a run of n draws in all, about limit × (1 + log(n / limit)) are wanted. */
  wantedChains(draw: number): number[] {
    return this.streams.flatMap((stream, c) => (priority(stream, draw) <= this.cutoff ? [c] : []));
  }

  add(draws: readonly KeptDraw[]): void {
    this.held = this.held.concat(draws);
    if (this.held.length <= 1.1 * this.limit) return;
    this.held = this.list();
    this.cutoff = this.held.reduce(
      (highest, { chain, draw }) => Math.max(highest, priority(this.streams[chain], draw)),
      0,
    );
  }

  list(): KeptDraw[] {
    return thinKept(this.held, this.streams, this.limit);
  }
}
