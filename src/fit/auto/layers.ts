// Settles `detection`, `habitat` and `model`. What the user names is checked; the rest is chosen to suit it.
import { InputError } from '../../common/errors.js';
import { printable, quote } from '../../common/wording.js';
import type { FitSettings } from '../../run/types.js';
import { completeColumn } from '../../table/columns.js';
import type { GroupedCounts, Habitats, Study } from '../../table/types.js';
import type { FitOptions } from '../options.js';
import { chooseDetection, type DetectionChoice } from './detection.js';
import { chooseHabitats } from './habitats.js';

/** The settings of both layers, and the model under them. */
export type Layers = Required<Pick<FitSettings, 'detection' | 'habitat' | 'model'>> &
  Pick<FitSettings, 'reasons'>;

/** The flag that asks for a sampler without detection and habitats, if there is one. */
function plainSampler({ sampler, speciesRank }: FitOptions): string | undefined {
  if (sampler === 'gibbs') return '--sampler gibbs';
  return speciesRank === undefined ? undefined : '--species-rank';
}

function refuseWithPlainSampler(flag: string, options: FitOptions): void {
  const other = plainSampler(options);
  if (other) throw new InputError(`${flag} does not work with ${other}. Leave out one of them.`);
}

function isPooled({ sampleGroup, groupNames }: GroupedCounts): boolean {
  return sampleGroup.length > groupNames.length;
}

function settleDetection(
  { table }: Study,
  counts: GroupedCounts,
  asked: NonNullable<FitOptions['detection']>,
  options: FitOptions,
): Pick<DetectionChoice, 'detection'> & Partial<DetectionChoice> {
  if (asked === 'auto') {
    const other = plainSampler(options);
    if (other) return { detection: 'none', reason: `${other} has no model of a filter.` };
    return chooseDetection(table.cells, table.sampleIds.length, isPooled(counts));
  }
  if (asked !== 'none') refuseWithPlainSampler(`--detection ${asked}`, options);
  if (asked === 'cell' && isPooled(counts)) {
    throw new InputError(
      "--detection cell acts on each sample's counts, which --group-by adds up. Leave out " +
        '--group-by, or give --detection total.',
    );
  }
  return { detection: asked };
}

/** Habitats come in the order in which their samples first appear. */
function habitatsOfColumn(study: Study, counts: GroupedCounts, column: string): Habitats {
  const labels = completeColumn(study, column, '--habitat');
  const numbers = new Map(Array.from(new Set(labels), (name, k) => [name, k]));
  const names = [...numbers.keys()];
  if (names.length === 1) {
    throw new InputError(
      `--habitat: every sample has ${quote(names[0])} in the column ${quote(column)}. Name a ` +
        'column with two values or more, or give --habitat none.',
    );
  }
  const ofGroup = new Uint32Array(counts.groupNames.length);
  counts.sampleGroup.forEach((j, sample) => (ofGroup[j] = numbers.get(labels[sample]) ?? 0));
  const odd = labels.findIndex((label, i) => label !== names[ofGroup[counts.sampleGroup[i]]]);
  if (odd < 0) return { names, ofGroup };
  const group = counts.sampleGroup[odd];
  throw new InputError(
    `--habitat: the samples that --group-by pools into ${quote(counts.groupNames[group])} have ` +
      `both ${quote(labels[odd])} and ${quote(names[ofGroup[group]])} in the column ` +
      `${quote(column)}. A group lies in one habitat: pool more finely, or name another column.`,
  );
}

function settleHabitats(
  study: Study,
  counts: GroupedCounts,
  asked: string,
  options: FitOptions,
): { habitats?: Habitats; reason?: string } {
  if (asked === 'none') return {};
  if (asked === 'auto') {
    const other = plainSampler(options);
    if (other) return { reason: `${other} has no habitats.` };
    const unit = isPooled(counts) ? 'group' : 'sample';
    return chooseHabitats(counts.cells, counts.groupNames.length, unit);
  }
  refuseWithPlainSampler(`--habitat ${printable(asked)}`, options);
  return { habitats: habitatsOfColumn(study, counts, asked) };
}

/** The paper's models and its sampler stay as they are, unless an option is named. */
function unnamed(options: FitOptions): 'auto' | 'none' {
  return (options.model ?? 'flexible') === 'flexible' && !plainSampler(options) ? 'auto' : 'none';
}

const ENDLESS_POOL =
  'A filter hides the rare species that would show whether the pool ends, so it is taken to be ' +
  'endless. --model flexible allows a finite one.';

/**
 * A finite pool and a filter both leave few rare species. Given the choice, a fit credits the pool,
 * and then forecasts too few. A prior on α₀ is on the scale of `flexible`, so it keeps that model.
 */
function settleModel(
  { model, priors }: FitOptions,
  detection: Layers['detection'],
): Pick<Layers, 'model'> & { reason?: string } {
  if (model || priors?.alpha0 || detection === 'none') return { model: model ?? 'flexible' };
  return { model: 'gg', reason: ENDLESS_POOL };
}

/** The layers of a fit, and its counts with their habitats. No seed enters, so shards agree. */
export function chooseLayers(
  study: Study,
  counts: GroupedCounts,
  options: FitOptions,
): { layers: Layers; counts: GroupedCounts } {
  const { detection = unnamed(options), habitat = unnamed(options) } = options;
  const filter = settleDetection(study, counts, detection, options);
  const { habitats, reason } = settleHabitats(study, counts, habitat, options);
  const pool = settleModel(options, filter.detection);
  const reasons = {
    ...(filter.reason && { detection: filter.reason }),
    ...(reason && { habitat: reason }),
    ...(pool.reason && { model: pool.reason }),
  };
  return {
    layers: {
      detection: filter.detection,
      habitat: habitats ? habitat : 'none',
      model: pool.model,
      ...(Object.keys(reasons).length > 0 && { reasons }),
    },
    counts: habitats ? { ...counts, habitats } : counts,
  };
}

/** One line for each automatic choice. */
export function describeChoices({ detection, habitat, model, reasons }: FitSettings): string[] {
  const habitats = habitat === 'auto' ? 'habitats from the counts' : '--habitat none';
  return [
    ...(reasons?.detection ? [`Chose --detection ${detection}. ${reasons.detection}`] : []),
    ...(reasons?.habitat ? [`Chose ${habitats}. ${reasons.habitat}`] : []),
    ...(reasons?.model ? [`Chose the ${model} model. ${reasons.model}`] : []),
  ];
}
