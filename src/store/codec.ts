// Between runs and the files of a run directory, with no file system. The bundles hold the
// fields of `Run` under their own names, so a field may be added but never renamed.
import { InputError } from '../common/errors.js';
import { joinChains } from '../diagnostics/transforms.js';
import { exposureLines } from '../posterior/exposure.js';
import {
  DETECTION_FILE,
  EXPOSURE_FILE,
  FORMAT_VERSION,
  MANIFEST,
  POSTERIOR,
  STATE,
  STRAINS_FILE,
  STUDY,
} from '../run/names.js';
import { strainLines } from '../posterior/strain-fitness.js';
import { cutIntoChains } from '../run/rows.js';
import { decodeBundle, encodeBundle, type ByteSource } from './bundle.js';
import {
  chainLines,
  convergenceLines,
  detectionLines,
  drawLines,
  groupLines,
  manifestText,
  summaryLines,
} from './tables.js';
import type { Checkpoint, KeptDraw, ParameterDraws, Run } from '../run/types.js';
import { rateCount } from '../table/habitats.js';

/** The contents of a file, whole or in pieces. */
export type FileContents = string | Iterable<string | Uint8Array>;

/** Gives a file of a run by name, or nothing if it is not there. */
export type OpenFile = (name: string) => Promise<ByteSource | undefined>;

/** The hyperparameters are α₀, θ₀, and then α, θ and ζ of each group in turn. */
type StoredKept = Omit<KeptDraw, 'hyperparameters'> &
  Pick<KeptDraw['hyperparameters'], 'detection' | 'habitatShape'> & {
    hyperparameters: Float64Array;
  };
type StoredDraws = Omit<ParameterDraws, 'chains'> & { values: Float64Array };
type StoredPosterior = Omit<Run, 'study' | 'counts' | 'ending' | 'draws' | 'kept'> & {
  draws: StoredDraws[];
  kept: StoredKept[];
};
type StoredCheckpoint = Omit<Checkpoint, 'kept'> & { formatVersion: number; kept: StoredKept[] };

function packKept(kept: KeptDraw): StoredKept {
  const { alpha0, theta0, groups, ...layers } = kept.hyperparameters;
  const perGroup = groups.flatMap(({ alpha, theta, zeta }) => [alpha, theta, zeta]);
  return { ...kept, ...layers, hyperparameters: new Float64Array([alpha0, theta0, ...perGroup]) };
}

function unpackKept({ detection, habitatShape, ...stored }: StoredKept): KeptDraw {
  const values = stored.hyperparameters;
  const groups = [];
  for (let i = 2; i < values.length; i += 3) {
    groups.push({ alpha: values[i], theta: values[i + 1], zeta: values[i + 2] });
  }
  const layers = { ...(detection && { detection }), ...(habitatShape && { habitatShape }) };
  return {
    ...stored,
    hyperparameters: { alpha0: values[0], theta0: values[1], groups, ...layers },
  };
}

/** Chains that already lie end to end, as the driver makes them, are not copied. */
function packDraws({ chains, ...names }: ParameterDraws): StoredDraws {
  const { buffer, byteLength } = chains[0];
  const joined =
    buffer.byteLength === chains.length * byteLength &&
    chains.every((chain, c) => chain.buffer === buffer && chain.byteOffset === c * byteLength);
  return { ...names, values: joined ? new Float64Array(buffer) : joinChains(chains).values };
}

/** Every file of a run's directory, by name. Pieces can be gone through once. */
export function runFiles(run: Run): Record<string, FileContents> {
  const { study, counts, ending, draws, kept, ...facts } = run;
  const posterior = { ...facts, draws: draws.map(packDraws), kept: kept.map(packKept) };
  return {
    [STUDY]: encodeBundle({ study, counts }),
    [POSTERIOR]: encodeBundle(posterior satisfies StoredPosterior),
    ...(ending && { [STATE]: encodeBundle(ending) }),
    'groups.tsv': groupLines(run),
    'summary.tsv': summaryLines(run),
    'draws.csv': drawLines(run),
    'chains.tsv': chainLines(run),
    'convergence.tsv': convergenceLines(run),
    ...(run.settings.exposureFormula && { [EXPOSURE_FILE]: exposureLines(run) }),
    ...(run.settings.speciesRank && { [STRAINS_FILE]: strainLines(run) }),
    ...(run.kept[0]?.hyperparameters.detection && { [DETECTION_FILE]: detectionLines(run) }),
    [MANIFEST]: manifestText(run),
  };
}

/** The format version in a run.json, or nothing if the text is not one of ours. */
async function manifestVersion(manifest: ByteSource): Promise<number | undefined> {
  const text = new TextDecoder().decode(await manifest.read(0, manifest.size));
  try {
    const { formatVersion } = JSON.parse(text) as { formatVersion: number };
    return Number.isInteger(formatVersion) && formatVersion >= 1 ? formatVersion : undefined;
  } catch {
    return undefined;
  }
}

function requireKnownFormat(formatVersion: number, { name }: ByteSource): void {
  if (formatVersion <= FORMAT_VERSION) return;
  throw new InputError(
    `${name} has format version ${formatVersion}, and this phibp reads up to version ` +
      `${FORMAT_VERSION}. Install a newer phibp.`,
  );
}

function requireOneRun(place: string, { counts }: Pick<Run, 'counts'>, { kept }: StoredPosterior) {
  const parameters = 2 + 3 * counts.groupNames.length;
  const rates = rateCount(counts);
  const fits = ({ logRates, logHabitatRates, hyperparameters }: StoredKept) =>
    logRates.length + (logHabitatRates?.length ?? 0) === rates &&
    hyperparameters.length === parameters;
  if (kept.every(fits)) return;
  throw new InputError(
    `${STUDY} and ${POSTERIOR} in ${place} come from different runs. Copy the whole run again.`,
  );
}

/** Reads a run from its files. `place` names the folder or archive in messages. */
export async function decodeRun(place: string, open: OpenFile): Promise<Run> {
  const required = async (name: string) => {
    const source = await open(name);
    if (source) return source;
    throw new InputError(
      `${place} has no ${name}, so it is not a whole run. Name the folder that \`phibp fit --out\` wrote.`,
    );
  };
  const manifest = await required(MANIFEST);
  const formatVersion = await manifestVersion(manifest);
  if (formatVersion === undefined) {
    throw new InputError(`${manifest.name} is damaged, or is not phibp's. Copy the run again.`);
  }
  requireKnownFormat(formatVersion, manifest);

  const data = await decodeBundle<Pick<Run, 'study' | 'counts'>>(await required(STUDY));
  const posterior = await decodeBundle<StoredPosterior>(await required(POSTERIOR));
  requireOneRun(place, data, posterior);
  const state = await open(STATE);
  return {
    ...data,
    ...posterior,
    draws: posterior.draws.map(({ values, ...names }) => ({
      ...names,
      chains: cutIntoChains(values, posterior.settings.chains),
    })),
    kept: posterior.kept.map(unpackKept),
    ending: state && (await decodeBundle<Run['ending']>(state)),
  };
}

export function encodeCheckpoint(checkpoint: Checkpoint): Uint8Array[] {
  const kept = checkpoint.kept.map(packKept);
  return encodeBundle({ formatVersion: FORMAT_VERSION, ...checkpoint, kept });
}

export async function decodeCheckpoint(source: ByteSource): Promise<Checkpoint> {
  const { formatVersion, kept, ...rest } = await decodeBundle<StoredCheckpoint>(source);
  requireKnownFormat(formatVersion, source);
  return { ...rest, kept: kept.map(unpackKept) };
}
