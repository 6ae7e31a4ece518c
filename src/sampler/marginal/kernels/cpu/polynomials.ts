import { clusterPolynomial } from '../../../../model/cell-law.js';
import { log } from '../../../../numeric/quick.js';

/** Keeps the seventh power of w, times a running product, inside f64. */
const LARGEST_W = 1e20;
const LARGEST_PRODUCT = 1e150;

/** Σ log of small cells' polynomials, held as a product: a logarithm costs more than a cell. */
export class PolynomialSum {
  private product = 1;
  private logs = 0;

  add(triangle: Float64Array, count: number, w: number): void {
    if (w > LARGEST_W) this.logs += (count - 1) * Math.log(w);
    else this.product *= clusterPolynomial(triangle, count, w);
    if (this.product > LARGEST_PRODUCT || this.product < 1 / LARGEST_PRODUCT) {
      this.logs += Math.log(this.product);
      this.product = 1;
    }
  }

  /** Returns the sum and starts again from zero. */
  take(): number {
    const sum = this.logs + (this.product === 1 ? 0 : log(this.product));
    this.product = 1;
    this.logs = 0;
    return sum;
  }
}
