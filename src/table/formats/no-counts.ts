// Tables of known tools that hold no usable counts, each with the way to get counts from that tool.
import { InputError } from '../../common/errors.js';
import { RAW_COUNTS } from '../collector.js';
import type { Headed } from '../text/header.js';
import { namesRank, namesTotal } from '../text/headings.js';
import { parseNumber } from '../text/numbers.js';

const numbersOf = (cells: string[]) => cells.flatMap((cell) => parseNumber(cell)?.value ?? []);
const isFraction = (value: number) => !Number.isInteger(value);

/** A share, the reads within and at a taxon, perhaps two counts of minimizers, its rank and its ID. */
const isKrakenReport = ({ preview }: Headed) =>
  preview.length > 0 &&
  preview.every(({ cells }) =>
    /^\d+\.\d+( \d+){2,4} [URDKPCOFGS-]\d* \d+ \D/.test(cells.slice(0, 8).join(' ')),
  );

const isKrakenOutput = ({ preview }: Headed) =>
  preview.length > 0 &&
  preview.every(
    ({ cells }) => cells.length === 5 && /^[CU]$/.test(cells[0]) && /^\w+:\d/.test(cells[4]),
  );

/** Its header may be commented out among other comments. */
function isMetaphlanProfile({ names, preamble }: Headed): boolean {
  return [names, ...preamble.map(({ cells }) => cells)].some(
    (cells) => cells[0] === '#clade_name' && cells.includes('relative_abundance'),
  );
}

/** Merged profiles are percentages unless asked otherwise, and they may all be whole by chance. */
function isMergedMetaphlan({ names, preamble, preview }: Headed): boolean {
  const isMarked = preamble.some(({ cells }) => cells[0].startsWith('#mpa_v'));
  if (!isMarked && !names[0].endsWith('clade_name')) return false;
  const samples = (cells: string[]) =>
    cells.filter((_, column) => !/tax_?id/i.test(names[column] ?? ''));
  return preview.every(({ cells }) => numbersOf(samples(cells)).every((value) => value <= 100));
}

/** Its ranks are in lower case and run upwards. */
function isEmu({ names, preview }: Headed): boolean {
  if (names[0] === 'tax_id' && names[1] === 'abundance') return true;
  const upwards = 'species genus family order class phylum superkingdom';
  const ranks = names.slice(0, 3).filter((name) => namesRank(name));
  if (ranks.length < 2 || !upwards.includes(ranks.join(' '))) return false;
  return preview.some(({ cells }) => numbersOf(cells).some(isFraction));
}

const isHumann = ({ names, preamble }: Headed) =>
  [names[0], preamble.at(-1)?.cells[0]].some((corner = '') =>
    /^# ?(Gene Family|Pathway)$/.test(corner),
  );

const isTaxSummary = ({ names }: Headed) => names[0] === 'taxlevel' && names[1] === 'rankID';

/** The first row gives the number of sampling units, which no species can exceed. */
function isIncidenceFrequencies({ preview: [first, ...rest] }: Headed): boolean {
  const name =
    /^((n|no|number)[\W_]*(of)?[\W_]*)?(sampl(ing|e)[\W_]*)?(units|plots|traps|quadrats|sites|samples)$|^nT$/i;
  if (!first || !name.test(first.cells[0])) return false;
  const species = rest.filter(({ cells }) => !namesTotal(cells[0]));
  return species.every(({ cells }) =>
    cells.every((cell, column) => !(Number(cell) > Number(first.cells[column]))),
  );
}

const BRACKEN =
  'Run Bracken on the report of each sample, and join its tables with combine_bracken_outputs.py.';
const METAPHLAN = `${RAW_COUNTS} From a classifier that counts reads, such as Bracken, give one rank.`;
const PERCENTAGES = 'a MetaPhlAn profile: percentages (relative abundances) at nested ranks';

const FORMATS: [is: (table: Headed) => boolean, what: string, cure: string][] = [
  [isKrakenReport, 'a Kraken report: one sample, at nested ranks', BRACKEN],
  [
    isKrakenOutput,
    "Kraken's list of reads, not a table of counts",
    `Run Kraken with --report. ${BRACKEN}`,
  ],
  [isMetaphlanProfile, PERCENTAGES, METAPHLAN],
  [isMergedMetaphlan, PERCENTAGES, METAPHLAN],
  [
    isEmu,
    'a table from Emu, whose abundances and counts are fractional estimates',
    'The model needs whole reads, and rounding does not give them. Run emu abundance with ' +
      '--keep-read-assignments, and count each read for its likeliest taxon.',
  ],
  [
    isHumann,
    'a table from HUMAnN: normalised abundances of genes or pathways',
    'Give counts of reads by taxon.',
  ],
  [
    isTaxSummary,
    "mothur's tax.summary, whose nested ranks count each read several times",
    'Give the .shared file from make.shared, with the .cons.taxonomy as --taxonomy.',
  ],
  [
    isIncidenceFrequencies,
    "in iNEXT's form for incidence frequencies: the number of sampling units, and of those that held each species",
    'Incidences are not counts. Give the reads or individuals of each species in each sample.',
  ],
];

export function refuseWithoutCounts(table: Headed): void {
  const format = FORMATS.find(([is]) => is(table));
  if (format) throw new InputError(`${table.grid.place} is ${format[1]}. ${format[2]}`);
}
