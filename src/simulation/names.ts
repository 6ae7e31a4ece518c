export const PRESETS = ['example', 'paper'] as const;
export type Preset = (typeof PRESETS)[number];
export const EXTENSIONS = ['exposure', 'effects', 'strains'] as const;
export type Extension = (typeof EXTENSIONS)[number];
