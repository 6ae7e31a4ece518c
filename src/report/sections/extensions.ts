import { EFFECTS_FILES, TRAITS_FILES } from '../../run/names.js';
import type { Section } from '../section.js';
import type { Results } from '../types.js';
import { effectsSection } from './effects.js';
import { exposureSection } from './exposure.js';
import { strainsSection } from './strains.js';
import { traitsSection } from './traits.js';

/** The files of a run's folder that `phibp report` reads into `Results.saved`, where they exist. */
export const EXTENSION_FILES: readonly string[] = [EFFECTS_FILES.overview, TRAITS_FILES.overview];

/** Each gives its section, or nothing for a run that does not use its extension. */
export const EXTENSION_SECTIONS: readonly ((results: Results) => Section | undefined)[] = [
  effectsSection,
  exposureSection,
  strainsSection,
  traitsSection,
];
