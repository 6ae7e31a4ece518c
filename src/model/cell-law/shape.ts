import { expm1Over } from '../../numeric/special.js';
import type { Levy } from '../parameters.js';

/** A group's parameters as the cell law uses them, with b = ζ + M. */
export interface CellShape {
  alpha: number;
  /** log(1 − α). */
  logBeta: number;
  /** log(θ b^α), so that log w = log H + logScale. */
  logScale: number;
  /** log(b / ζ). */
  logTilt: number;
  /** log p = log(M / b). */
  logP: number;
  /** κ_j = ψ_j(M_j). */
  kappa: number;
}

export function cellShape({ alpha, theta, zeta }: Levy, exposure: number): CellShape {
  const logScale = Math.log(theta) + alpha * Math.log(zeta + exposure);
  const logTilt = Math.log1p(exposure / zeta);
  const kappa = Math.exp(logScale) * expm1Over(-alpha, logTilt);
  const logP = -Math.log1p(zeta / exposure);
  return { alpha, logBeta: Math.log1p(-alpha), logScale, logTilt, logP, kappa };
}
