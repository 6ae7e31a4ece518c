import type { Stream } from './stream.js';
import { multinomial } from './variates.js';

/** A binomial draw costs about as much as this many single draws. */
const DRAWS_PER_BINOMIAL = 16;

/** Fixed weights among which many totals are shared, most of them far smaller than their number. */
export class Categories {
  private readonly cumulative: Float64Array;
  private readonly tally: Uint32Array;

  constructor(private readonly weights: readonly number[]) {
    let sum = 0;
    this.cumulative = Float64Array.from(weights, (weight) => (sum += weight));
    this.tally = new Uint32Array(weights.length);
  }

  /** Makes one multinomial draw, and visits the categories that got anything, in order. */
  share(stream: Stream, total: number, visit: (category: number, count: number) => void): void {
    if (total > DRAWS_PER_BINOMIAL * (this.weights.length - 1)) {
      multinomial(stream, total, this.weights).forEach((count, category) => {
        if (count > 0) visit(category, count);
      });
      return;
    }
    const hit: number[] = [];
    for (let i = 0; i < total; i++) {
      const category = this.draw(stream);
      if (this.tally[category]++ === 0) hit.push(category);
    }
    for (const category of hit.sort((a, b) => a - b)) {
      visit(category, this.tally[category]);
      this.tally[category] = 0;
    }
  }

  draw(stream: Stream): number {
    let low = 0;
    let high = this.cumulative.length - 1;
    const target = stream.uniform() * this.cumulative[high];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.cumulative[middle] < target) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
