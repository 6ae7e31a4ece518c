import { convergenceWarnings } from '../posterior/remarks.js';
import { viewOf, type View } from './classes.js';
import { figureFiles } from './figure.js';
import { sectionInRankWords } from './rank-words.js';
import type { Outline, Section } from './section.js';
import { alphaSection } from './sections/alpha.js';
import { betaSection } from './sections/beta.js';
import { checkSection } from './sections/check.js';
import { comparisonSection } from './sections/comparison.js';
import { convergenceSection } from './sections/convergence.js';
import { detectionSection } from './sections/detection.js';
import { EXTENSION_SECTIONS } from './sections/extensions.js';
import { forecastSection } from './sections/forecast.js';
import { habitatSection } from './sections/habitats.js';
import { methodsSection } from './sections/methods.js';
import { tableSection } from './sections/table.js';
import { taxaSection } from './sections/taxa.js';
import { zerosSection } from './sections/zeros.js';
import { failureOf } from './steps.js';
import type { Results } from './types.js';

const SECTIONS: readonly ((results: Results, view: View) => Section | undefined)[] = [
  tableSection,
  taxaSection,
  alphaSection,
  betaSection,
  comparisonSection,
  ...EXTENSION_SECTIONS,
  forecastSection,
  zerosSection,
  detectionSection,
  habitatSection,
  checkSection,
  convergenceSection,
  methodsSection,
];

/** The answer to the user's own question comes first. */
const isComparison = ({ id }: Section) => Number(id === 'comparison');

/** A section that breaks joins `failures`, and the others are still made. */
export function outlineOf(results: Results): Outline & Pick<Results, 'failures'> {
  const view = viewOf(results);
  const failures = [...results.failures];
  const sections = SECTIONS.flatMap((make) => {
    try {
      const section = make(results, view);
      return section ? sectionInRankWords(section, view.rank) : [];
    } catch (error) {
      failures.push(failureOf('A section of the report', error));
      return [];
    }
  });
  const all = [
    ...failures,
    ...results.run.warnings,
    ...sections.flatMap(({ warnings = [] }) => warnings),
  ];
  const warnings = new Set([...all, ...results.warnings]);
  // The run's own warning says the same at length.
  for (const repeated of convergenceWarnings(results.run)) warnings.delete(repeated);
  const findings = sections
    .toSorted((a, b) => isComparison(b) - isComparison(a))
    .flatMap((section) => (section.findings ?? []).map((finding) => ({ ...finding, section })));
  return { sections, warnings: [...warnings], findings, failures };
}

/** Every figure of the report as ID.svg and ID.tsv. */
export function allFigureFiles(results: Results): Record<string, string> {
  const blocks = outlineOf(results).sections.flatMap(({ blocks }) => blocks);
  const figures = blocks.filter((block) => block.kind === 'figure');
  return Object.fromEntries(figures.flatMap((figure) => Object.entries(figureFiles(figure))));
}
