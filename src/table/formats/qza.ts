import { InputError } from '../../common/errors.js';
import { damaged } from '../bytes/integrity.js';
import type { Archive } from '../bytes/zip.js';
import { RAW_COUNTS } from '../collector.js';
import { quote } from '../../common/wording.js';

export interface Artifact {
  /** The semantic type, such as FeatureTable[Frequency]. */
  type: string;
  /** A file of the artifact's data folder. */
  read(name: RegExp): Uint8Array;
}

/** Undefined if the archive is not from QIIME 2. */
export function openArtifact(archive: Archive, place: string): Artifact | undefined {
  const paths = [...archive.sizes.keys()];
  const metadata = paths.find((path) => /^[^/]+\/metadata\.yaml$/.test(path));
  if (!metadata) return undefined;
  const yaml = new TextDecoder().decode(archive.read(metadata).subarray(0, 4096));
  const folder = metadata.replace('metadata.yaml', 'data/');
  const read = (name: RegExp) => {
    const path = paths.find((other) => other.startsWith(folder) && name.test(other));
    if (path) return archive.read(path);
    throw damaged(place, 'QIIME 2 artifact', 'its data are missing');
  };
  // Properties, as in FeatureTable[Frequency % Properties('mags')], do not change what is stored.
  const [, outer = 'unknown', inner] = /^type:\s*['"]?(\w+)(?:\[(\w+))?/m.exec(yaml) ?? [];
  return { type: inner ? `${outer}[${inner}]` : outer, read };
}

function cureFor(type: string): string {
  if (type === 'FeatureData[Taxonomy]') return 'Give this file with --taxonomy, beside the table.';
  if (type === 'FeatureTable[RelativeFrequency]')
    return `This one holds proportions. ${RAW_COUNTS}`;
  if (type.startsWith('FeatureTable')) return RAW_COUNTS;
  return 'Give the table that denoising or clustering wrote, often named table.qza.';
}

/** The BIOM file in a table of counts. */
export function artifactTable({ type, read }: Artifact, place: string): Uint8Array {
  if (type === 'FeatureTable[Frequency]') return read(/\.biom$/);
  throw new InputError(
    `${place} is a QIIME 2 artifact of type ${quote(type)}, but counts are of type ` +
      `FeatureTable[Frequency]. ${cureFor(type)}`,
  );
}

/** The text table in an artifact about features or samples, such as a taxonomy. */
export function artifactText({ type, read }: Artifact, place: string): Uint8Array {
  if (
    /^(FeatureData\[Taxonomy\]|SampleData\[(DADA2Stats|AlphaDiversity)\]|ImmutableMetadata)$/.test(
      type,
    )
  ) {
    return read(/\.tsv$/);
  }
  throw new InputError(
    `${place} is a QIIME 2 artifact of type ${quote(type)}, which holds neither taxonomy nor ` +
      'metadata. Give a FeatureData[Taxonomy] artifact for --taxonomy, and a TSV file for --metadata.',
  );
}
