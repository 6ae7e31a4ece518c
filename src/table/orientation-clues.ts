// What the names in a table say about which side holds the samples.
import { quote } from '../common/wording.js';
import type { Orientation, Sketch } from './matrix.js';
import * as headings from './text/headings.js';
import * as shapes from './text/id-shapes.js';

export type Side = Orientation['samplesAs'];

/** A weight of 1 settles the matter if nothing speaks against it; 2 is worth a warning if overruled. */
export interface Clue extends Orientation {
  weight: number;
}

export const JUDGED_IDS = 500;

export const opposite = (side: Side): Side => (side === 'rows' ? 'columns' : 'rows');

const share = (ids: string[], test: (id: string) => boolean) =>
  ids.filter(test).length / ids.length;
const most = (test: (id: string) => boolean) => (ids: string[]) => share(ids, test) > 0.5;

/** Many places and people end like Latin too, so some of the names must be unmistakable. */
const areTaxa = (ids: string[]) =>
  most(shapes.isLatin)(ids) && share(ids, shapes.isTaxonName) >= 0.2;

/** Kinds of IDs: whose they are, and how surely. */
const KINDS: [
  holds: (ids: string[]) => boolean,
  of: 'features' | 'samples',
  weight: number,
  named: string,
][] = [
  [most(shapes.isSequence), 'features', 4, 'by sequences'],
  [most(shapes.isLineage), 'features', 4, 'by lineages'],
  [most(shapes.isAccession), 'samples', 4, 'by accessions of runs or samples'],
  [most(shapes.isNumberedFeature), 'features', 3, 'like features'],
  [areTaxa, 'features', 2.5, 'like taxa'],
  // Samples may be named for their hosts.
  [(ids) => !areTaxa(ids) && most(shapes.isBinomial)(ids), 'features', 2, 'like species'],
  [most((id) => /^(sample|barcode\d)/i.test(id)), 'samples', 1, 'like samples'],
  // Or species, in a textbook's table.
  [most((id) => /^S[\W_]?\d+$/i.test(id)), 'samples', 0.75, 'like samples'],
];

/** The one side for which `holds` is true of the IDs, if it is just one. */
export function onlySide(table: Sketch, holds: (ids: string[]) => boolean): Side | undefined {
  const sides = (['rows', 'columns'] as const).filter((side) =>
    holds(table[side].ids.slice(0, JUDGED_IDS)),
  );
  return sides.length === 1 ? sides[0] : undefined;
}

function fromIds(table: Sketch): Clue[] {
  return KINDS.flatMap(([holds, of, weight, named]) => {
    const side = onlySide(table, holds);
    if (!side) return [];
    const samplesAs = of === 'samples' ? side : opposite(side);
    return { samplesAs, weight, reason: `because the ${side} are named ${named}` };
  });
}

/** Some people write "sample" in the corner to label the header itself, so that weighs less. */
function fromCorner({ corner = '' }: Sketch): Clue[] {
  const { namesFeatures, namesLineage, namesRank, namesSequence, namesSamples } = headings;
  const reason = `because the IDs of the rows are headed ${quote(corner)}`;
  if ([namesFeatures, namesLineage, namesRank, namesSequence].some((test) => test(corner))) {
    return [{ samplesAs: 'columns', weight: 3.5, reason }];
  }
  return namesSamples(corner) ? [{ samplesAs: 'rows', weight: 2, reason }] : [];
}

/** A lone "Species" or "Class" may describe samples; lineages do not. */
function fromTaxonomy({ rows }: Sketch): Clue[] {
  const ranks = rows.annotations.filter(({ name }) => headings.namesRank(name));
  const whole = rows.annotations.find(({ name }) => headings.namesLineage(name));
  if (!whole && ranks.length === 0) return [];
  const isFull =
    ranks.length > 2 || most(shapes.isLineage)(whole?.values.slice(0, JUDGED_IDS) ?? []);
  return [
    { samplesAs: 'columns', weight: isFull ? 3 : 1.2, reason: 'because the rows have taxonomy' },
  ];
}

/** Every clue, the weightiest first. */
export function cluesOf(table: Sketch): Clue[] {
  return [...fromCorner(table), ...fromIds(table), ...fromTaxonomy(table)].sort(
    (a, b) => b.weight - a.weight,
  );
}
