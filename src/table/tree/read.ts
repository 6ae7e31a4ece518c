import { InputError } from '../../common/errors.js';
import { printable, quote } from '../../common/wording.js';
import { openZip } from '../bytes/zip.js';
import { openArtifact } from '../formats/qza.js';
import { checkLimit } from '../limits.js';
import { gunzipped } from '../open.js';
import type { InputFile } from '../options.js';

/** A tree with its packing removed, as plain data that a run can remember. */
export interface NewickFile {
  name: string;
  newick: string;
}

function fromArchive(bytes: Uint8Array, place: string): string {
  const archive = openZip(bytes, place);
  const artifact = openArtifact(archive, place);
  const paths = [...archive.sizes.keys()];
  if (!artifact && paths.length === 1) return decode(archive.read(paths[0]), place);
  if (!artifact?.type.startsWith('Phylogeny')) {
    const kind = artifact ? `a QIIME 2 artifact of type ${quote(artifact.type)}` : 'a zip archive';
    throw new InputError(
      `--tree: ${place} is ${kind}. Give a Newick file or a Phylogeny artifact, often named rooted-tree.qza.`,
    );
  }
  const mark = artifact.type === 'Phylogeny[Rooted]' ? '[&R]' : '';
  return mark + decode(artifact.read(/\.nwk$/), place);
}

function decode(bytes: Uint8Array, place: string): string {
  checkLimit('bytes in one line, JSON document or sheet', bytes.length, place);
  return new TextDecoder().decode(bytes);
}

/** The text of a Newick file or a Phylogeny artifact, gzipped or not. */
export async function unpackTree(file: InputFile | NewickFile): Promise<NewickFile> {
  if ('newick' in file) return file;
  const place = printable(file.name);
  const bytes = (await gunzipped(file.bytes, place)).whole();
  const isZip = bytes[0] === 0x50 && bytes[1] === 0x4b;
  return { name: file.name, newick: (isZip ? fromArchive : decode)(bytes, place) };
}
