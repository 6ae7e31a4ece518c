// The coefficient of zⁿ in e^K(z), K(z) = w (1 − (1−z)^α) / α, as Cauchy's integral along the
// path of steepest descent: (1/π) ∫₀^π exp(Re K − n log|z|) dφ, where Im K(z) = nφ and φ = arg z.
//
// A point of the path is held as the triangle 0, 1, z, with angles φ, ω and γ at those corners.
// Then |z| = sin ω / sin γ and |1 − z| = sin φ / sin γ keep their digits even when z is within
// 1e-300 of the branch point.
import { expm1Over } from '../../numeric/special.js';

/** sin(αx) / α. */
function sinOver(alpha: number, x: number): number {
  return alpha === 0 ? x : Math.sin(alpha * x) / alpha;
}

/** sin x, given also π − x, from whichever is smaller. */
function sine(x: number, supplement: number): number {
  return Math.sin(Math.min(x, supplement));
}

/** log(sin a / sin γ) for the triangle's angles a, b and γ, without cancellation near 0. */
function logSide(a: number, b: number, gamma: number): number {
  const sinGamma = sine(gamma, a + b);
  const excess = (2 * Math.sin((a - gamma) / 2) * Math.sin(b / 2)) / sinGamma;
  return Math.abs(excess) < 0.5 ? Math.log1p(excess) : Math.log(sine(a, b + gamma) / sinGamma);
}

/** Beyond this value of log(ω / γ), |z| is so large that the integrand has vanished. */
const FAR = 650;

class Path {
  /** log(ω / γ) at the last point: the next search starts there. */
  private split = 0;

  constructor(
    private readonly n: number,
    private readonly alpha: number,
    private readonly logW: number,
  ) {}

  /** Re K − n log|z| at the point of the path with argument φ. */
  height(phi: number): number {
    const { n, alpha, logW } = this;
    if (!this.solve(phi)) return -Infinity;
    const [omega, gamma] = this.angles(phi);
    const logDistance = logSide(phi, omega, gamma);
    const turn = 2 * Math.sin((alpha * omega) / 2) * sinOver(alpha, omega / 2);
    const realK = Math.exp(alpha * logDistance) * turn - expm1Over(alpha, logDistance);
    return Math.exp(logW) * realK - n * logSide(omega, phi, gamma);
  }

  private angles(phi: number): [omega: number, gamma: number] {
    const ratio = Math.exp(this.split);
    const gamma = (Math.PI - phi) / (1 + ratio);
    return [gamma * ratio, gamma];
  }

  /** Newton's method, kept in a bracket, on log Im K = log nφ. False if the path has no such point. */
  private solve(phi: number): boolean {
    const { n, alpha, logW } = this;
    if (alpha === 0 && phi * (1 + n * Math.exp(-logW)) >= Math.PI) return false;
    let low = -FAR;
    let high = FAR;
    for (let step = 0; step < 200; step++) {
      const [omega, gamma] = this.angles(phi);
      const opening = sinOver(alpha, omega);
      const residual = logW + alpha * logSide(phi, omega, gamma) + Math.log(opening / (n * phi));
      const byOmega =
        (alpha * Math.cos(gamma)) / sine(gamma, phi + omega) + Math.cos(alpha * omega) / opening;
      const change = -residual / ((byOmega * omega * gamma) / (omega + gamma));
      if (Math.abs(change) < 1e-8 || Math.abs(residual) < 1e-15) {
        if (Math.abs(change) < 1e-8) this.split += change;
        return true;
      }
      if (residual > 0) high = this.split;
      else low = this.split;
      if (high - low < 1e-12) return high < FAR;
      const next = this.split + change;
      // Newton can cycle around an inflection, so a long search bisects every other step.
      const trusted = next > low && next < high && (step < 8 || step % 2 === 1);
      this.split = trusted ? next : (low + high) / 2;
    }
    throw new Error(`The cell law found no path at n = ${n}, α = ${alpha}, log w = ${logW}`);
  }
}

/** Clenshaw–Curtis weights on [−1, 1] for the nodes cos(πi / order). */
function clenshawCurtis(order: number): number[] {
  return Array.from({ length: order + 1 }, (_, i) => {
    let sum = 1;
    for (let k = 1; k <= order / 2; k++) {
      const share = k === order / 2 ? 1 : 2;
      sum -= (share * Math.cos((2 * Math.PI * k * i) / order)) / (4 * k * k - 1);
    }
    return ((i === 0 || i === order ? 1 : 2) * sum) / order;
  });
}

const FINE = clenshawCurtis(16);
const COARSE = clenshawCurtis(8);
const NODES = FINE.map((_, i) => Math.cos((Math.PI * i) / 16));

/** Adaptive, with nodes at both ends: at small α the integrand drops like a step. */
function integrate(f: (x: number) => number, from: number, to: number, tolerance: number): number {
  const middle = (from + to) / 2;
  const half = (to - from) / 2;
  let fine = 0;
  let coarse = 0;
  NODES.forEach((node, i) => {
    const value = half * f(middle - half * node);
    fine += FINE[i] * value;
    if (i % 2 === 0) coarse += COARSE[i / 2] * value;
  });
  if (!(Math.abs(fine - coarse) > tolerance && half > tolerance)) return fine;
  return integrate(f, from, middle, tolerance) + integrate(f, middle, to, tolerance);
}

/** log [zⁿ] e^K(z), for any real n ≥ 1 and log w above about −500. */
export function logCoefficient(n: number, alpha: number, logW: number): number {
  const path = new Path(n, alpha, logW);
  // The integrand is flat this close to the real axis: its width is at least about w / n.
  const smallest = 1e-12 * Math.min(1 / Math.sqrt(n), Math.exp(logW) / n / n);
  const top = path.height(smallest);
  const largest = Math.PI * (1 - 1e-12);
  const f = (phi: number) =>
    Math.exp(path.height(Math.min(Math.max(phi, smallest), largest)) - top);

  // The integrand falls monotonically, so its half-height point sets the scale.
  let width = smallest;
  for (let beyond = Math.PI; beyond > 1.5 * width;) {
    const middle = Math.sqrt(width) * Math.sqrt(beyond);
    if (f(middle) > 0.5) width = middle;
    else beyond = middle;
  }

  const roundOff = 1e-15 * (Math.abs(top) + Math.min(n, Math.exp(logW) * 50));
  const tolerance = width * (1e-9 + roundOff);
  let total = integrate(f, 0, width, tolerance);
  for (let from = width; from < Math.PI && f(from) * from > 1e-13 * total; from *= 2) {
    total += integrate(f, from, Math.min(2 * from, Math.PI), tolerance);
  }
  return top + Math.log(total / Math.PI);
}
