export const PRESETS = ['example', 'paper'] as const;
export type Preset = (typeof PRESETS)[number];
export const DIVERSITY_SPECIES = ['all', 'table'] as const;
export type DiversitySpecies = (typeof DIVERSITY_SPECIES)[number];
export const EXTENSIONS = ['exposure', 'effects', 'strains'] as const;
export type Extension = (typeof EXTENSIONS)[number];
