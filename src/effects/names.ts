export const EFFECT_FAMILIES = ['counts', 'presence'] as const;
export const EFFECT_PRIORS = ['shrink', 'flat'] as const;
export type EffectFamily = (typeof EFFECT_FAMILIES)[number];
export type EffectPrior = (typeof EFFECT_PRIORS)[number];

export const EFFECTS_DEFAULTS = {
  family: 'counts',
  prior: 'shrink',
  falseSignRate: 0.05,
  chains: 4,
  warmup: 200,
  draws: 300,
  thin: 3,
} as const;
