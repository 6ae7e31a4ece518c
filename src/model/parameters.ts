import { expm1Over } from '../numeric/special.js';
import type { Detection } from './detection.js';

/** A generalised gamma Lévy density, τ(s) = θ s^(−α−1) e^(−ζs) / Γ(1−α). */
export interface Levy {
  alpha: number;
  theta: number;
  zeta: number;
}

/** One value of all hyperparameters. The global measure has ζ₀ = 1, and α₀ may be negative. */
export interface Hyperparameters {
  alpha0: number;
  theta0: number;
  groups: Levy[];
  /** Absent if every count is reported. */
  detection?: Detection;
  /** a: a species' rate in a habitat is its global rate times Gamma(a, rate a). Only with habitats. */
  habitatShape?: number;
}

/** ψ(t) = θ ((ζ + t)^α − ζ^α) / α: the expected number of clusters per unit rate at exposure t. */
export function laplaceExponent({ alpha, theta, zeta }: Levy, t: number): number {
  return theta * zeta ** alpha * expm1Over(alpha, Math.log1p(t / zeta));
}

export function globalLevy({ alpha0, theta0 }: Hyperparameters): Levy {
  return { alpha: alpha0, theta: theta0, zeta: 1 };
}

/** κ = Σ ψ_j(M_j). */
export function totalKappa(groups: readonly Levy[], exposure: ArrayLike<number>): number {
  return groups.reduce((sum, group, j) => sum + laplaceExponent(group, exposure[j]), 0);
}
