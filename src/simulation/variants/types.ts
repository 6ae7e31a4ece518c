import type { SimulateOptions } from '../options.js';
import type { Study } from '../../table/types.js';
import type { EffectFamily } from '../../effects/names.js';
import type { Extension } from '../names.js';

export interface ExtensionOptions extends SimulateOptions {
  extension: Extension;
  /** For `exposure` and `strains`: the true coefficients, in the order of `truth.coefficients`. */
  coefficients?: readonly number[];
  /** For `exposure`: the scatter of exposures round the formula, as a coefficient of variation. */
  exposureNoise?: number;
  /** For `effects`. */
  family?: EffectFamily;
  /** For `effects`: the chance that an effect is not negligible. */
  share?: number;
}

/** The true value of a term. For `effects` it belongs to a feature. */
export interface TrueCoefficient {
  feature?: string;
  term: string;
  value: number;
}

export interface ExtensionSimulation {
  study: Study;
  /** What a fit should recover: the contents of NAME-truth.json. */
  truth: Record<string, unknown> & { formula: string; coefficients: TrueCoefficient[] };
  /** Lines of further files, by what follows NAME in the file's name. */
  tables: Record<string, Iterable<string>>;
}
