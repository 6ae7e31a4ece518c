import { tableLines } from '../common/delimited.js';
import { SUMMARY_COLUMNS } from '../numeric/summary.js';
import { counted, printable, withCommas } from '../common/wording.js';
import { DIAGNOSTIC_COLUMNS, MIXING_TARGET, SIGNED_COLUMNS } from '../diagnostics/estimate.js';
import { EFFECTS_FILES } from '../run/names.js';
import type { Effect, Effects } from './types.js';

/** Of each term and sign, effects.json keeps this many of the surest effects, for the report. */
const LEADING = 25;

/** effects.json: a result without its long tables. */
export interface EffectsOverview extends Omit<Effects, 'effects' | 'baselines'> {
  leading: Effect[];
}

export function effectsOverview(result: Effects): EffectsOverview {
  const { settings, species, leftOut, terms, unmixed, backend, adapter, notes, warnings } = result;
  const leading = terms.flatMap(({ term }) => {
    const seen = { up: 0, down: 0 };
    return result.effects.filter(
      (effect) => effect.term === term && ++seen[effect.q50 > 0 ? 'up' : 'down'] <= LEADING,
    );
  });
  return { settings, species, leftOut, terms, unmixed, backend, adapter, notes, warnings, leading };
}

export function effectsFiles(result: Effects): Record<string, Iterable<string>> {
  const taxonomy = result.effects[0].taxonomy === undefined ? [] : (['taxonomy'] as const);
  const names = ['feature', ...taxonomy, 'term', 'samples'] as const;
  const signs = [...SIGNED_COLUMNS, 'p_negligible', 'p_false_sign', 'discovery'] as const;
  const columns = [...names, 'compared' as const, ...signs, ...DIAGNOSTIC_COLUMNS];
  return {
    [EFFECTS_FILES.effects]: tableLines(columns, result.effects),
    [EFFECTS_FILES.discoveries]: tableLines(
      columns,
      result.effects.filter(({ discovery }) => discovery),
    ),
    [EFFECTS_FILES.baselines]: tableLines(
      [...names, ...SUMMARY_COLUMNS, ...DIAGNOSTIC_COLUMNS],
      result.baselines,
    ),
    [EFFECTS_FILES.overview]: [`${JSON.stringify(effectsOverview(result), null, 2)}\n`],
  };
}

interface Outcome extends Pick<Effects, 'species' | 'leftOut' | 'terms' | 'unmixed'> {
  settings: Pick<Effects['settings'], 'family' | 'minSamples' | 'falseSignRate'>;
}

/** The findings in plain words, one sentence a line. */
export function describeEffects(result: Outcome): string[] {
  const { settings, species, leftOut, terms, unmixed } = result;
  const absent = settings.family === 'presence' ? ' and absent from as many' : '';
  const rate = Number((100 * settings.falseSignRate).toPrecision(6));
  const total = species * terms.length;
  return [
    `Fitted the ${settings.family} of ${withCommas(species)} species present in ` +
      `${settings.minSamples} or more samples${absent}, and left out ${withCommas(leftOut)}.`,
    ...terms.map(({ term, positive, negative, expectedFalse }) =>
      positive + negative === 0
        ? `${printable(term)}: no discoveries at a false-sign rate of ${rate}%.`
        : `${printable(term)}: ${withCommas(positive)} species higher and ${withCommas(negative)} ` +
          `lower at a false-sign rate of ${rate}% (${expectedFalse.toFixed(1)} expected to be wrong).`,
    ),
    `${withCommas(total - unmixed)} of ${counted(total, 'effect')} reach ${MIXING_TARGET}.`,
  ];
}
