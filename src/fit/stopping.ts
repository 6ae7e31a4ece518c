import { RankedDraws } from '../diagnostics/convergence.js';
import { MIN_ESS } from '../diagnostics/targets.js';
import { diagnose, isGood, shortfall } from '../diagnostics/verdict.js';
import type { FitSettings } from '../run/types.js';
import { chainsOf } from '../run/rows.js';
import { mostDraws, superchainSize } from './settings.js';

const FEWEST_DRAWS = 50;
const GROWTH = 1.1;
/** A check gives up once this many parameters have been seen and one of them falls short. */
const SUSPECTS = 32;

/** The next length at which diagnostics are checked: 10% more, and even, so that chains split. */
function checkAfter(draws: number): number {
  return 2 * Math.ceil((draws * GROWTH) / 2);
}

/**
 * Decides when to stop. The lengths that are checked depend on the settings alone, so a resumed
 * run stops where an unbroken one does.
 */
export class StoppingRule {
  /** The present guess at the final number of draws. */
  expectedDraws: number;
  private nextCheck: number;
  /** Each parameter's shortfall when it was last looked at. */
  private readonly shortfalls: Float64Array;

  constructor(
    private readonly settings: FitSettings,
    parameters: number,
  ) {
    this.nextCheck = Math.max(FEWEST_DRAWS, 2 * Math.ceil(MIN_ESS / settings.chains / 2));
    this.expectedDraws = settings.draws ?? Math.min(4 * this.nextCheck, mostDraws(settings));
    this.shortfalls = new Float64Array(parameters).fill(Number.MAX_VALUE);
  }

  shouldStop(rows: readonly Float64Array[]): boolean {
    const most = mostDraws(this.settings);
    if (rows.length >= most) return true;
    if (this.settings.draws !== undefined) return false;
    while (this.nextCheck < rows.length) this.nextCheck = checkAfter(this.nextCheck);
    if (rows.length === this.nextCheck) {
      const factor = this.check(rows);
      if (factor === undefined) return true;
      this.nextCheck = checkAfter(this.nextCheck);
      this.expectedDraws = Math.ceil(rows.length * Math.min(factor, most));
    }
    this.expectedDraws = Math.min(most, Math.max(this.expectedDraws, this.nextCheck));
    return false;
  }

  /** How many times longer the chains should be, or nothing if every parameter is good. */
  private check(rows: readonly Float64Array[]): number | undefined {
    const { shortfalls, settings } = this;
    // The worst go first, so that a failing check costs little however many parameters there are.
    const order = [...shortfalls.keys()].sort((a, b) => shortfalls[b] - shortfalls[a]);
    let factor: number | undefined;
    for (const [seen, parameter] of order.entries()) {
      if (factor !== undefined && seen >= SUSPECTS) break;
      const ranked = new RankedDraws(chainsOf(rows, parameter, settings.chains));
      const diagnostics = diagnose(ranked, superchainSize(settings));
      shortfalls[parameter] = Math.min(shortfall(diagnostics), Number.MAX_VALUE);
      if (!isGood(diagnostics)) factor = Math.max(factor ?? 1, shortfalls[parameter]);
    }
    return factor;
  }
}
