// SINTAX's output from USEARCH or VSEARCH: no header; an ID, ranks with their confidences, the
// strand and, if it was run with a cutoff, the ranks that pass it.
import type { Records } from '../keyed.js';
import type { Remarks } from '../remarks.js';

/** The one that USEARCH's and VSEARCH's users are advised to take. */
const CUTOFF = 0.8;
const RANK = /([a-z]:.*?)\(([\d.]+)\)(?:,|$)/g;

export function isSintax({ names, preview }: Records): boolean {
  return [names, ...preview.map(({ cells }) => cells)].some(
    ([, ranks = '', strand = '']) => /^[a-z]:.*\([\d.]+\)$/.test(ranks) && /^[+-]$/.test(strand),
  );
}

function confidentRanks(text: string): string[] {
  const ranks = [...text.matchAll(RANK)];
  const doubtful = ranks.findIndex(([, , confidence]) => Number(confidence) < CUTOFF);
  return ranks.slice(0, doubtful < 0 ? undefined : doubtful).map(([, name]) => name);
}

/** The same file as a table of IDs and lineages. */
export function sintaxRecords(records: Records, ids: readonly string[], remarks: Remarks): Records {
  const all = [...records.grid.rows()];
  const hasCutoff = all.some(({ cells }) => cells[3]);
  const cutoff = hasCutoff ? 'its cutoff' : `a confidence of ${CUTOFF}`;
  remarks.note(
    `Read ${records.grid.place} as SINTAX output, keeping the ranks that pass ${cutoff}.`,
  );
  const known = new Set(ids);
  const rows = all.map(({ line, cells: [label, ranks = '', , passed = ''] }) => {
    const lineage = hasCutoff ? passed.split(/,(?=[a-z]:)/) : confidentRanks(ranks);
    // A table's IDs lack the ";size=12" of the sequences' labels.
    return { line, cells: [known.has(label) ? label : label.split(';')[0], lineage.join(';')] };
  });
  return { ...records, names: ['id', 'taxonomy'], preamble: [], rows };
}
