import { InputError } from '../../common/errors.js';

const R_FILE = "one of R's own files (.rds or .RData)";
const FROM_R =
  "In R, load it and call phibp() from phibp's R package, or write the table with write.csv(); " +
  'for phyloseq, that of otu_table().';
const PACKED = ['BZh9', '\xfd7zXZ', '\x28\xb5\x2f\xfd'];

/** Files that people mistake for a table, by their first bytes, with what to do about each. */
const FOREIGN: [openings: string[], what: string, cure: string][] = [
  [['X\n\0\0\0', 'RDX2\n', 'RDX3\n'], R_FILE, FROM_R],
  [['\xd0\xcf\x11\xe0'], 'an old or password-protected Excel file', 'Save it as plain .xlsx.'],
  [
    [...PACKED, '7z\xbc\xaf', 'Rar!'],
    'packed with something other than gzip or zip',
    'Unpack it first.',
  ],
  [['\x1f\x8b'], 'gzipped twice', 'Unpack it once.'],
  [['%PDF'], 'a PDF document', 'Give the table as text or .xlsx.'],
  [['version https://git-lfs'], 'a Git LFS pointer', 'Fetch the file itself with git lfs pull.'],
  [['<!DOCTYPE', '<!doctype', '<html', '<?xml'], 'a web page or XML', 'Download the raw file.'],
];

const SEQUENCES = /^[>@][^\n]*\n[ACGTUN]{20,}\r?(\n|$)/i;

function looksBinary(opening: string): boolean {
  const controls = [...opening].filter((mark) => mark < ' ' && !'\t\n\r'.includes(mark));
  return controls.length > 2 + opening.length / 20;
}

/** Refuses what cannot be a text table. `opening` is the first bytes, one character each. */
export function refuseForeign(opening: string, isUtf16: boolean, place: string): void {
  const refuse = (what: string, cure: string) => {
    throw new InputError(`${place} is ${what}, not a table that phibp reads. ${cure}`);
  };
  // R packs its files in these ways too, and then only the name tells.
  const isPacked = PACKED.some((bytes) => opening.startsWith(bytes));
  if (isPacked && /\.(rdata|rda|rds)$/i.test(place)) refuse(R_FILE, FROM_R);
  for (const [openings, what, cure] of FOREIGN) {
    if (openings.some((bytes) => opening.startsWith(bytes))) refuse(what, cure);
  }
  if (SEQUENCES.test(opening)) {
    refuse('a file of sequences', 'Give the table of counts that your pipeline made from it.');
  }
  if (!isUtf16 && looksBinary(opening)) {
    refuse('a damaged file or an unknown binary one', 'Give TSV, CSV, BIOM, .qza or .xlsx.');
  }
}
