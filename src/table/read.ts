import { assembleStudy } from './assemble.js';
import { inCanonicalOrder } from './canonical.js';
import { checkReadOptions } from './check-options.js';
import { openMetadata, withMetadata, withTaxonomy } from './companions.js';
import { withoutTaxa } from './exclude-taxa.js';
import { openFile } from './open.js';
import type { InputFile, ReadOptions } from './options.js';
import { orient } from './orientation.js';
import { atOneRank } from './ranks.js';
import { openWorkbook, readMatrix } from './read-matrix.js';
import { Remarks } from './remarks.js';
import { deepSamples, namedSamples, samplesWhere, withoutEmptySamples } from './subset.js';
import { warnOfFigures, warnOfUnclassified } from './suspects.js';
import type { Study } from './types.js';
import { printable } from '../common/wording.js';

export type { InputFile, ReadOptions };

async function sha256(bytes: Uint8Array): Promise<string> {
  const unshared = bytes.buffer instanceof ArrayBuffer ? bytes : new Uint8Array(bytes);
  const digest = await crypto.subtle.digest('SHA-256', unshared as Uint8Array<ArrayBuffer>);
  return Array.from(new Uint8Array(digest), (byte) => byte.toString(16).padStart(2, '0')).join('');
}

/**
 * Reads a count table in any supported format, with its metadata and taxonomy. Samples keep the
 * file's order; features are sorted, most reads first. Those without reads are left out.
 */
export async function readStudy(file: InputFile, options: ReadOptions = {}): Promise<Study> {
  checkReadOptions(options);
  const remarks = new Remarks();
  const contents = await openFile(file, remarks);
  const place = printable(file.name);
  const workbook = openWorkbook(contents, place, options, remarks);
  const metadata = await openMetadata(workbook, options, remarks);
  const given = { samplesAs: options.samplesAs, metadata, place };
  const matrix = await readMatrix(contents, workbook, options, given, remarks);

  let counts = orient(matrix, given, remarks);
  // Only in a plain table can anything have been added by hand.
  if (matrix.corner !== undefined)
    warnOfFigures(counts, counts.features === matrix.columns, remarks);
  counts = atOneRank(counts, options.rank, place, remarks);
  if (options.samples) counts = namedSamples(counts, options.samples, remarks);
  counts = withoutEmptySamples(counts, place, remarks);
  counts.samples = withMetadata(counts.samples, metadata, workbook, remarks);
  if (options.where?.length) counts = samplesWhere(counts, options.where, remarks);
  counts = inCanonicalOrder(counts);
  counts.features = await withTaxonomy(counts, options, workbook, remarks);
  if (options.excludeTaxa?.length) {
    counts = withoutEmptySamples(withoutTaxa(counts, options.excludeTaxa, remarks), place, remarks);
  }
  if (options.minDepth) counts = inCanonicalOrder(deepSamples(counts, options.minDepth, remarks));
  warnOfUnclassified(counts, remarks);

  const source = { name: file.name, format: matrix.format, sha256: await sha256(file.bytes) };
  return assembleStudy(counts, source, remarks);
}
