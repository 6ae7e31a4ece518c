import { median } from '../numeric/summary.js';
import type { ParameterDraws } from '../run/types.js';

/** Fewer draws than this say nothing about a chain. */
const FEWEST_DRAWS = 20;
/** A stuck chain does this many times worse than the typical one. */
const FACTOR = 5;

/** The most draws in a row on one side of `level`. */
function longestStay(chain: Float64Array, level: number): number {
  let longest = 0;
  for (let i = 0, stay = 0; i < chain.length; i++) {
    stay = i > 0 && chain[i] > level === chain[i - 1] > level ? stay + 1 : 1;
    longest = Math.max(longest, stay);
  }
  return longest;
}

/**
 * For each chain, why it looks stuck, or nothing. A chain that is frozen, or alone in another
 * mode, stays on one side of a parameter's median while the others keep crossing it.
 */
export function findStuckChains(
  draws: readonly ParameterDraws[],
  medians: readonly number[],
  acceptance: readonly number[],
): (string | undefined)[] {
  const length = draws[0].chains[0].length;
  if (length < FEWEST_DRAWS) return acceptance.map(() => undefined);
  const typicalAcceptance = median(acceptance);
  const reasons = acceptance.map((share): string | undefined =>
    share < typicalAcceptance / FACTOR ? 'accepts far fewer proposals than the others' : undefined,
  );
  draws.forEach(({ name, chains }, p) => {
    const stays = chains.map((chain) => longestStay(chain, medians[p]));
    const tooLong = Math.max(FEWEST_DRAWS, length / 2, FACTOR * median(stays));
    stays.forEach((stay, c) => {
      if (stay < tooLong) return;
      reasons[c] ??= `${name} stayed on one side of its median for ${stay} draws`;
    });
  });
  return reasons;
}
