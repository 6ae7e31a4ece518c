import { z } from 'zod';
import { BACKENDS } from '../device/names.js';
import { checkRules, oneOf, TASK_RULES, text, whole } from '../common/option-rules.js';
import { mixedFormula } from '../formula/design.js';
import { DEFAULT_SEED } from '../random/stream.js';
import { EFFECT_FAMILIES, EFFECT_PRIORS, EFFECTS_DEFAULTS } from './names.js';
import type { EffectsOptions, EffectsSettings } from './types.js';

const DEFAULT_PREVALENCE = 0.05;
const FEWEST_SAMPLES = 3;

const error = 'a number above 0 and below 0.5';
const RULES = {
  ...TASK_RULES,
  formula: text,
  subject: text,
  family: oneOf(EFFECT_FAMILIES),
  prior: oneOf(EFFECT_PRIORS),
  minSamples: whole(1),
  falseSignRate: z.number({ error }).gt(0, { error }).lt(0.5, { error }),
  chains: whole(1, 1024),
  warmup: whole(0, 100_000),
  draws: whole(4, 100_000),
  thin: whole(1, 1000),
  seed: whole(0),
  backend: oneOf(BACKENDS),
  adapter: text,
  threads: whole(1, 1024),
} satisfies Record<keyof EffectsOptions, z.ZodType>;

export function effectsSettings(options: EffectsOptions, samples: number): EffectsSettings {
  checkRules(RULES, options);
  const prevalent = Math.max(FEWEST_SAMPLES, Math.ceil(DEFAULT_PREVALENCE * samples));
  return {
    formula: options.formula,
    subject: mixedFormula(options.formula, '--formula', options.subject).subject,
    family: options.family ?? EFFECTS_DEFAULTS.family,
    prior: options.prior ?? EFFECTS_DEFAULTS.prior,
    minSamples: options.minSamples ?? prevalent,
    falseSignRate: options.falseSignRate ?? EFFECTS_DEFAULTS.falseSignRate,
    chains: options.chains ?? EFFECTS_DEFAULTS.chains,
    warmup: options.warmup ?? EFFECTS_DEFAULTS.warmup,
    draws: options.draws ?? EFFECTS_DEFAULTS.draws,
    thin: options.thin ?? EFFECTS_DEFAULTS.thin,
    seed: options.seed ?? DEFAULT_SEED,
  };
}
