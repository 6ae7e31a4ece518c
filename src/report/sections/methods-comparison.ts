// The part of the methods paragraph that names the measures and the tests.
import { counted, quote } from '../../common/wording.js';
import { PERMUTATIONS } from '../../comparison/terms/permutation.js';
import type { Comparison, TermRow, TermTests } from '../../comparison/types.js';
import { DISPERSION, measureName } from '../../comparison/wording.js';
import { failureDepth } from '../../posterior/failed.js';
import type { Diversity } from '../../posterior/types.js';
import { fixed } from '../numbers.js';
import type { Results } from '../types.js';

const LISTS = new Intl.ListFormat('en-GB');

/** By how the paragraph cites them. */
const REFERENCES = {
  'Anderson 2006':
    'Anderson, M. J. (2006). Distance-based tests for homogeneity of multivariate dispersions. ' +
    'Biometrics 62, 245–253.',
  'Holm 1979':
    'Holm, S. (1979). A simple sequentially rejective multiple test procedure. Scandinavian ' +
    'Journal of Statistics 6, 65–70.',
  'Lozupone et al. 2007':
    'Lozupone, C. A., Hamady, M., Kelley, S. T. and Knight, R. (2007). Quantitative and ' +
    'qualitative β diversity measures lead to different insights into factors that structure ' +
    'microbial communities. Applied and Environmental Microbiology 73, 1576–1585.',
  'McArdle and Anderson 2001':
    'McArdle, B. H. and Anderson, M. J. (2001). Fitting multivariate models to community data: ' +
    'a comment on distance-based redundancy analysis. Ecology 82, 290–297.',
};

const DEFINITIONS: Partial<Record<string, string>> = {
  shannon: 'Shannon entropy (natural logarithm)',
  inverse_simpson: 'the inverse Simpson index',
  richness: 'richness at a common depth',
  bray_curtis: 'the Bray–Curtis distance on proportions',
  weighted_unifrac: 'normalised weighted UniFrac (Lozupone et al. 2007)',
};

function measuresOf(rows: readonly { measure: string }[]): string {
  const measures = new Set(rows.map(({ measure }) => measure));
  const shown = [...measures].filter((name) => !/^(hill_|simpson$)|_rates$/.test(name));
  return LISTS.format(shown.map((name) => DEFINITIONS[name] ?? measureName(name)));
}

function measureSentences({ alpha, beta, ordination, richnessDepth = NaN }: Diversity): string[] {
  const mapped = ordination ? ', and ordinated by principal coordinates analysis' : '';
  return [
    `Alpha diversity was measured by ${measuresOf(alpha)}.`,
    `That depth was ${fixed(richnessDepth)} reads: deeper samples were interpolated, and shallower ones forecast by the model.`,
    beta.length > 0 ? `Composition was compared by ${measuresOf(beta)}${mapped}.` : '',
  ];
}

function failedSentence({ run, diversity }: Results): string {
  const failed = diversity?.failed?.filter((one) => one.left_out) ?? [];
  if (failed.length === 0) return '';
  return (
    `Comparisons and ordinations left out ${counted(failed.length, 'sample')} with fewer than ` +
    `${failureDepth(run.counts)} reads.`
  );
}

function alphaTest(differences: Comparison['rows']): string {
  if (differences.every(({ paired }) => !paired)) return 'Welch’s t test';
  if (differences.every(({ paired, subjects }) => paired === subjects)) return 'a paired t test';
  return 'a t test for partly paired subjects, with Satterthwaite’s degrees of freedom';
}

function classSentences({ by, subject, rows, classes }: Comparison): string[] {
  if (rows.length === 0) return [];
  const differences = rows.filter((row) => row.measure === 'shannon' && row.other !== '');
  const averaged = subject === undefined ? '' : `, on the means of subjects (${quote(subject)})`;
  const hasDistances = rows.some(({ quantity }) => quantity === 'between_minus_within');
  return [
    `Classes of ${quote(by)} were compared${classes.length > 2 ? ' in pairs' : ''}${averaged}: in ` +
      `alpha diversity by ${alphaTest(differences)}` +
      (hasDistances
        ? ', and in composition by the mean distance between classes less that within them, with an ' +
          'approximate F test whose degrees of freedom were estimated from the distances.'
        : '.'),
    'Their intervals and p-values include the posterior uncertainty.',
    classes.length > 2
      ? `For each measure, p-values were adjusted for the ${differences.length} pairs (Holm 1979).`
      : '',
  ];
}

function permutationScheme(rows: readonly TermRow[]): string {
  const schemes = [
    ['permuted_subjects', 'among subjects'],
    ['permuted_within_subjects', 'within subjects'],
  ].flatMap(([kind, where]) => {
    const terms = new Set(rows.filter(({ test }) => test === kind).map(({ term }) => quote(term)));
    return terms.size > 0 ? [`${where} for ${LISTS.format(terms)}`] : [];
  });
  return schemes.length > 0 ? `, ${schemes.join(', and ')}` : '';
}

function termSentences({ formula, subject, subjects, groups, rows, terms }: TermTests): string[] {
  const from = subject === undefined ? '' : ` from ${counted(new Set(subjects).size, 'subject')}`;
  const model =
    subject === undefined
      ? 'linear models with F tests'
      : `linear mixed models with a random intercept for ${quote(subject)} (REML; F tests with ` +
        'Satterthwaite’s degrees of freedom)';
  const has = (test: (row: TermRow) => boolean, sentence: string) =>
    rows.some(test) ? sentence : '';
  const isAdjusted = terms.length > 1;
  return [
    `The terms of ${formula} were tested on the posterior means of ${counted(groups.length, 'sample')}${from}` +
      `${isAdjusted ? ', each adjusted for the others (type II)' : ''}, without correction for ` +
      'the number of terms or measures.',
    `Alpha diversity was analysed by ${model}.`,
    has(
      ({ test }) => test.startsWith('permuted'),
      `Composition was analysed by PERMANOVA (McArdle and Anderson 2001), with ${PERMUTATIONS} permutations ` +
        `of the term${isAdjusted ? '’s residuals on the other terms' : ''}${permutationScheme(rows)}.`,
    ),
    has(
      (row) => row.p_across_subjects !== undefined,
      `Terms that vary within subjects were also tested by ${PERMUTATIONS} random changes of sign of whole subjects.`,
    ),
    has(
      ({ measure }) => measure.endsWith(DISPERSION),
      'Dispersion was tested for each factor alone, by the same kind of model as alpha diversity, ' +
        'on the distances to the spatial median of each class (Anderson 2006).',
    ),
  ];
}

export function comparisonSentences(results: Results): string[] {
  const { diversity, comparison } = results;
  return [
    ...(diversity ? measureSentences(diversity) : []),
    failedSentence(results),
    ...(comparison ? classSentences(comparison) : []),
    ...(comparison?.terms ? termSentences(comparison.terms) : []),
  ];
}

export function referencesCitedIn(text: string): string[] {
  return Object.entries(REFERENCES).flatMap(([key, entry]) =>
    text.includes(`(${key})`) ? entry : [],
  );
}
