import type { Zero } from '../../posterior/types.js';
import { counted } from '../../common/wording.js';
import { lowestTaxon, nameCells, named } from '../cells.js';
import { capitalised, type View } from '../classes.js';
import { fixed, percent, significant } from '../numbers.js';
import { dataOf, note, paragraph, type Finding, type Section, type Table } from '../section.js';
import type { Results } from '../types.js';
import { moreSequencing } from './forecast.js';

function finding([first]: Zero[], { unit }: View): Finding {
  const taxon = lowestTaxon(first.taxonomy);
  const [{ short }] = nameCells([first.feature], 160);
  return {
    headline:
      first.detection >= 0.5
        ? 'Some zeros are probably missed species, not absent ones.'
        : 'No single zero is likely to fill with more reads.',
    detail:
      `The likeliest is ${named(short)}${taxon && ` (${taxon})`} in ${named(first.group)}: it is in ` +
      `${counted(first.groups_present, `other ${unit}`)}, and ` +
      `${moreSequencing(first.effort)} would show it here with a chance of ${percent(first.detection)}.`,
  };
}

function table(zeros: Zero[], view: View): Table {
  const hasTaxa = zeros.some(({ taxonomy }) => taxonomy);
  const features = nameCells(
    zeros.map(({ feature }) => feature),
    hasTaxa ? 120 : 240,
  );
  const taxa = nameCells(
    zeros.map(({ taxonomy }) => lowestTaxon(taxonomy)),
    140,
  );
  const groups = nameCells(
    zeros.map(({ group }) => group),
    150,
  );
  const names = ['feature', ...(hasTaxa ? ['taxonomy' as const] : []), 'group'] as const;
  return {
    kind: 'table',
    id: 'zeros',
    title: 'The zeros most likely to be missed species',
    level: view.level,
    header: [
      'Species',
      ...(hasTaxa ? ['Taxon'] : []),
      capitalised(view.unit),
      'Seen elsewhere',
      'Reads expected',
      'Chance of showing',
    ],
    textColumns: names.length,
    rows: zeros.map((zero, i) => [
      features[i],
      ...(hasTaxa ? [{ short: taxa[i].short, full: zero.taxonomy ?? '' }] : []),
      groups[i],
      fixed(zero.groups_present),
      significant(zero.expected_reads),
      { short: percent(zero.detection), share: zero.detection },
    ]),
    data: dataOf(
      [...names, 'groups_present', 'effort', 'expected_reads', 'detection', 'level'],
      zeros,
    ),
  };
}

function limits({ counts, kept }: Results['run'], { unit }: View): string {
  const borrowing = counts.habitats
    ? `A ${unit} borrows most from its own habitat.`
    : 'This fit has no habitats, so it cannot know that a site excludes a species.';
  return kept[0].hyperparameters.detection?.kind === 'cell'
    ? `${borrowing} The chance is that of a count which denoising would keep.`
    : borrowing;
}

export function zerosSection({ run, zeros }: Results, view: View): Section | undefined {
  if (!zeros) return undefined;
  const section = { id: 'zeros', title: 'The most telling zeros' };
  if (zeros.length === 0) {
    return { ...section, blocks: [paragraph(`Every species has reads in every ${view.unit}.`)] };
  }
  return {
    ...section,
    findings: [finding(zeros, view)],
    blocks: [
      paragraph(
        'A zero may be a species that is absent or one that was missed. The model weighs how common ' +
          `the species is elsewhere against how thoroughly the ${view.unit} was read, and gives ` +
          `the chance that ${moreSequencing(zeros[0].effort)} would show it.`,
      ),
      table(zeros, view),
      note(
        `Seen elsewhere counts the other ${view.unit}s that have it. ` +
          'The model never calls a species absent: a low chance means too rare to find at this ' +
          `effort. ${limits(run, view)} \`phibp abundance\` gives these figures for every zero.`,
      ),
    ],
  };
}
