// A group moves in (logit α, log κ_j, log ζ). The data pin κ_j, the number of clusters per unit
// rate, far better than θ_j, and the map from (logit α, log θ, log ζ) has Jacobian 1.
import { LOG_BOUND } from './kernels/engine.js';
import { expm1Over, logistic, logit, softplus } from '../../numeric/special.js';
import type { Levy } from '../../model/parameters.js';
import { MAX_ALPHA, type ModelSpec } from '../../model/priors.js';

export const ALPHA = 0;
export const KAPPA = 1;
export const ZETA = 2;
export const AXES = [ALPHA, KAPPA, ZETA] as const;

/** The first coordinate under `gamma`, where α is 0. */
export const NO_ALPHA = -2 * LOG_BOUND;

const LARGEST_LOGIT = logit(MAX_ALPHA);

export function freeAxes({ model, zeta }: ModelSpec): number[] {
  return AXES.filter(
    (axis) => !(axis === ALPHA && model === 'gamma') && !(axis === ZETA && zeta !== 'learn'),
  );
}

function alphaOf(logitAlpha: number): number {
  return logitAlpha === NO_ALPHA ? 0 : Math.min(logistic(logitAlpha), MAX_ALPHA);
}

/** log(θ b^α), given log(b / ζ). */
function logScaleOf(alpha: number, logKappa: number, logTilt: number): number {
  return logKappa - Math.log(expm1Over(-alpha, logTilt));
}

/** False beyond the prior's cut, or where the kernels would overflow. `logRatio` is log(M / ζ). */
export function isAllowed(logitAlpha: number, logKappa: number, logRatio: number): boolean {
  const within = Math.abs(logKappa) < LOG_BOUND && Math.abs(logRatio) < LOG_BOUND;
  if (!(within && logitAlpha <= LARGEST_LOGIT)) return false;
  // θ b^α is at most e κ_j max(1, ζ / M), which nearly always settles the matter.
  return (
    (logKappa < LOG_BOUND - 1 && logKappa - logRatio < LOG_BOUND - 1) ||
    logScaleOf(alphaOf(logitAlpha), logKappa, softplus(logRatio)) < LOG_BOUND
  );
}

export function logThetaOf(
  [logitAlpha, logKappa, logZeta]: readonly number[],
  logExposure: number,
): number {
  const alpha = alphaOf(logitAlpha);
  const logTilt = softplus(logExposure - logZeta);
  return logScaleOf(alpha, logKappa, logTilt) - alpha * (logZeta + logTilt);
}

/** The parameters of the group whose coordinates start at `x[at]`. */
export function levyOf(spec: ModelSpec, x: Float64Array, at: number, exposure: number): Levy {
  const alpha = alphaOf(x[at + ALPHA]);
  const zeta = spec.zeta === 'learn' ? Math.exp(x[at + ZETA]) : spec.zeta;
  const perKappa = expm1Over(alpha, Math.log1p(exposure / zeta));
  return { alpha, theta: Math.exp(x[at + KAPPA] - alpha * x[at + ZETA]) / perKappa, zeta };
}

/** The log-prior of a group's free parameters, up to a constant. */
export class GroupPrior {
  /** For logit α, log θ and log ζ: the mean, and 1 / sd or 0 if the parameter is fixed. */
  private readonly terms: Float64Array;

  constructor({ model, zeta, priors }: ModelSpec) {
    this.terms = Float64Array.of(
      ...[priors.alpha.mean, model === 'gamma' ? 0 : 1 / priors.alpha.sd],
      ...[priors.theta.mean, 1 / priors.theta.sd],
      ...[priors.zeta.mean, zeta === 'learn' ? 1 / priors.zeta.sd : 0],
    );
  }

  at(logitAlpha: number, logTheta: number, logZeta: number): number {
    const { terms } = this;
    const a = (logitAlpha - terms[0]) * terms[1];
    const t = (logTheta - terms[2]) * terms[3];
    const z = (logZeta - terms[4]) * terms[5];
    return -0.5 * (a * a + t * t + z * z);
  }
}
