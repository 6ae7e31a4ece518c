export const TRAIT_FAMILIES = ['binary', 'count', 'continuous'] as const;
export type TraitFamily = (typeof TRAIT_FAMILIES)[number];

export const TRAITS_DEFAULTS = {
  formula: '~ log(fitness)',
  chains: 4,
  warmup: 200,
  draws: 500,
} as const;
