import { exp, expm1, log1p } from '../numeric/quick.js';
import type { Stream } from '../random/stream.js';
import { gamma, poisson } from '../random/variates.js';
import type { Levy } from './parameters.js';

/** A jump of a Lévy measure that was hit at least once, and the number of its hits. */
export interface SeenJump {
  rate: number;
  count: number;
}

/**
 * Draws a jump given that it is hit within `exposure`. Its count follows the mixed truncated
 * Poisson law MtP(τ, M), P(c) = θ b^α p^c (1−α)_(c−1) / (c! ψ(M)). Any α < 1 will do, and the
 * cost does not depend on the count.
 *
 * The time t of the first hit has density ψ′(t) / ψ(M) on (0, M). Given t, the rate is
 * Gamma(1 − α, ζ + t), and the later hits are Poisson with mean rate · (M − t).
 */
export function drawSeenJump(stream: Stream, { alpha, zeta }: Levy, exposure: number): SeenJump {
  // Times are kept as log(1 + t/ζ).
  const end = log1p(exposure / zeta);
  const share = stream.uniform();
  const first = alpha === 0 ? share * end : log1p(share * expm1(alpha * end)) / alpha;
  const scaled = gamma(stream, 1 - alpha);
  return {
    rate: (scaled * exp(-first)) / zeta,
    count: 1 + poisson(stream, scaled * expm1(Math.max(end - first, 0))),
  };
}

/** One MtP(τ, M) count: the reads of a cluster or, under τ₀ and κ, the clusters of a species. */
export function drawMtp(stream: Stream, levy: Levy, exposure: number): number {
  return drawSeenJump(stream, levy, exposure).count;
}
