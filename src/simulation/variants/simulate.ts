import { z } from 'zod';
import { InputError } from '../../common/errors.js';
import { checkRules, oneOf, positive } from '../../common/option-rules.js';
import type { SimulationFiles } from '../files.js';
import { countTableLines, metadataLines } from '../../table/write.js';
import { EFFECT_FAMILIES } from '../../effects/names.js';
import { EXTENSIONS, type Extension } from '../names.js';
import { simulateEffects } from './effects.js';
import { simulateExposure } from './exposure.js';
import { simulateStrains } from './strains.js';
import type { ExtensionOptions, ExtensionSimulation } from './types.js';

const RULES = {
  extension: oneOf(EXTENSIONS),
  coefficients: z.array(z.number({ error: 'a number' }), { error: 'a list of numbers' }),
  exposureNoise: positive,
  family: oneOf(EFFECT_FAMILIES),
  share: z
    .number({ error: 'a number' })
    .min(0, { error: '0 or more' })
    .max(1, { error: 'at most 1' }),
};

const ALWAYS = ['extension', 'seed', 'groups', 'samples', 'species', 'onProgress', 'signal'];
const PARAMETERS = ['model', 'alpha0', 'theta0', 'alpha', 'theta', 'zeta', 'fromPrior'];

/** Each extension's generator, and the options that mean something to it. */
const GENERATORS = {
  exposure: {
    draw: simulateExposure,
    takes: [...PARAMETERS, 'coefficients', 'exposureNoise', 'diversitySpecies'],
  },
  effects: { draw: simulateEffects, takes: ['family', 'share'] },
  strains: { draw: simulateStrains, takes: [...PARAMETERS, 'coefficients', 'exposure'] },
} satisfies Record<Extension, unknown>;

/** Draws a study from one of the extensions, with the values that its fit should recover. */
export async function simulateExtension(options: ExtensionOptions): Promise<ExtensionSimulation> {
  const entries = Object.entries(options).filter(
    ([name, value]) => value !== undefined && !(name === 'preset' && value === 'example'),
  );
  const part = (own: boolean) =>
    Object.fromEntries(entries.filter(([name]) => name in RULES === own));
  checkRules(RULES, { extension: '', ...part(true) });
  const { draw, takes } = GENERATORS[options.extension];
  const [unused] = entries.find(([name]) => ![...ALWAYS, ...takes].includes(name)) ?? [];
  if (unused) {
    const flag = unused.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
    throw new InputError(`--extension ${options.extension} does not take --${flag}. Leave it out.`);
  }
  const simulation = await draw(part(false), options);
  return { ...simulation, truth: { extension: options.extension, ...simulation.truth } };
}

export function extensionFiles({ study, truth, tables }: ExtensionSimulation): SimulationFiles {
  const table = { '.tsv': countTableLines(study.table), '-samples.tsv': metadataLines(study) };
  return { tables: { ...table, ...tables }, truth };
}
