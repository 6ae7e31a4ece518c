import { z } from 'zod';
import { describeEffects } from '../../effects/files.js';
import { EFFECT_FAMILIES } from '../../effects/names.js';
import { EFFECTS_FILES } from '../../run/names.js';
import { SUMMARY_COLUMNS } from '../../numeric/summary.js';
import { quote } from '../../common/wording.js';
import { lowestTaxon, nameCells } from '../cells.js';
import { fixed, percent } from '../numbers.js';
import {
  dataOf,
  note,
  paragraph,
  type Figure,
  type Finding,
  type Section,
  type Table,
} from '../section.js';
import type { Results } from '../types.js';
import { coefficientPlot } from './coefficients.js';
import { readSaved, sentences, summaryShape } from './saved.js';
import { mixedFormula } from '../../formula/design.js';
import { usesColumn } from '../../formula/parse.js';

const MOST_ROWS = 48;
const MOST_PER_TERM = 20;
const LEVEL = 'Per species, across samples';
const AXES = {
  counts: 'Log fold change in share of reads',
  presence: 'Log odds ratio of presence',
};

const overviewSchema = z.object({
  settings: z.object({
    formula: z.string(),
    subject: z.string().optional(),
    family: z.enum(EFFECT_FAMILIES),
    prior: z.string(),
    minSamples: z.number(),
    falseSignRate: z.number(),
  }),
  species: z.number(),
  leftOut: z.number(),
  unmixed: z.number(),
  terms: z.array(
    z.object({
      term: z.string(),
      positive: z.number(),
      negative: z.number(),
      expectedFalse: z.number(),
    }),
  ),
  leading: z.array(
    z.object({
      ...summaryShape,
      feature: z.string(),
      taxonomy: z.string().optional(),
      term: z.string(),
      p_false_sign: z.number(),
      discovery: z.boolean(),
    }),
  ),
  notes: sentences,
  warnings: sentences,
});
type Overview = z.output<typeof overviewSchema>;

function finding({ settings, species, terms }: Overview): Finding {
  const found = terms.filter(({ positive, negative }) => positive + negative > 0);
  const what = settings.family === 'counts' ? 'share of the reads' : 'presence';
  const rate = `at a false-sign rate of ${percent(settings.falseSignRate, settings.falseSignRate < 0.01 ? 1 : 0)}`;
  if (found.length === 0) {
    return {
      headline: `No species' ${what} clearly changes with ${quote(settings.formula)}.`,
      detail: `None of ${fixed(species)} species is a discovery ${rate}. That does not show that nothing changes.`,
    };
  }
  const counts = found.map(
    ({ term, positive, negative }) =>
      `${fixed(positive)} higher and ${fixed(negative)} lower with ${term}`,
  );
  return {
    headline: `The ${what} of some species changes with ${quote(settings.formula)}.`,
    detail: `Of ${fixed(species)} species, ${rate}: ${counts.join('; ')}. Effects are relative to total reads.`,
  };
}

function termsTable({ settings, terms }: Overview): Table {
  const names = nameCells(terms.map(({ term }) => term));
  return {
    kind: 'table',
    id: 'effect-discoveries',
    title: `Discoveries for each term, at a false-sign rate of ${settings.falseSignRate}`,
    level: LEVEL,
    header: ['Term', 'Species higher', 'Species lower', 'Expected to be wrong'],
    textColumns: 1,
    rows: terms.map((row, k) => [
      names[k],
      fixed(row.positive),
      fixed(row.negative),
      fixed(row.expectedFalse, 1),
    ]),
    data: dataOf(['term', 'positive', 'negative', 'expectedFalse'], terms),
  };
}

/** Takes increases and decreases in turn, the surest first, for as long as each lasts. */
function ofBothSigns(effects: Overview['leading'], most: number): Overview['leading'] {
  const seen = { up: 0, down: 0 };
  return effects
    .map((effect) => ({ effect, turn: seen[effect.q50 > 0 ? 'up' : 'down']++ }))
    .sort((a, b) => a.turn - b.turn)
    .slice(0, most)
    .map(({ effect }) => effect);
}

function discoveriesFigure({ settings, terms, leading }: Overview): Figure[] {
  const each = Math.min(MOST_PER_TERM, Math.ceil(MOST_ROWS / terms.length));
  const shown = terms.flatMap(({ term }) =>
    ofBothSigns(
      leading.filter((effect) => effect.term === term && effect.discovery),
      each,
    ).sort((a, b) => b.mean - a.mean),
  );
  if (shown.length === 0) return [];
  const rows = shown.map((effect) => {
    const taxon = lowestTaxon(effect.taxonomy);
    const label = effect.feature.includes(taxon) ? effect.feature : `${taxon} ${effect.feature}`;
    return { ...effect, label, heading: effect.term };
  });
  const figure: Figure = {
    kind: 'figure',
    id: 'effects',
    title: 'The surest effects',
    level: LEVEL,
    caption:
      `Up to ${each} discoveries for each term, of both signs; ${EFFECTS_FILES.discoveries} has them all. Where a ` +
      'species is absent from a whole class, the data give the sign and the prior gives the size.',
    drawing: coefficientPlot(rows, AXES[settings.family]),
    data: dataOf(['feature', 'taxonomy', 'term', ...SUMMARY_COLUMNS, 'p_false_sign'], shown),
  };
  return [figure];
}

/** Effects are fitted by their own command, so a subject that was named later has not reached them. */
function staleWarnings({ settings: { formula, subject } }: Overview, asked?: string): string[] {
  if (asked === undefined || asked === subject) return [];
  if (usesColumn(mixedFormula(formula, '--formula').terms, asked)) return [];
  const taken =
    subject === undefined ? 'all samples as independent' : `${quote(subject)} as the subject`;
  return [
    `The effects on single species took ${taken}, but this report takes ${quote(asked)} as the ` +
      'subject. Run `phibp effects` again to match.',
  ];
}

export function effectsSection(results: Results): Section | undefined {
  const overview = readSaved(results, EFFECTS_FILES.overview, overviewSchema);
  if (!overview) return undefined;
  const { formula, prior } = overview.settings;
  const [fitted, ...others] = describeEffects(overview);
  const priors = prior === 'flat' ? 'with flat priors' : 'with effects shrunk across species';
  return {
    id: 'effects',
    title: 'Effects on single species',
    findings: [finding(overview)],
    warnings: [...staleWarnings(overview, results.questions.subject), ...overview.warnings],
    blocks: [
      paragraph(
        `One regression per species on ${formula}, ${priors}. ${fitted} ${overview.notes.join(' ')}`,
      ),
      termsTable(overview),
      ...discoveriesFigure(overview),
      note(`${others.at(-1)} An effect is an association. It does not show its cause.`),
    ],
  };
}
