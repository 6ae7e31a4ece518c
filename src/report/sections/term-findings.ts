// One finding for each term of a formula.
import { counted } from '../../common/wording.js';
import type { TermRow, TermTests } from '../../comparison/types.js';
import { DISPERSION, pText } from '../../comparison/wording.js';
import { named } from '../cells.js';
import { percent, significant } from '../numbers.js';
import type { Finding } from '../section.js';
import { subjectSentence } from './comparison-findings.js';
import { caveatsOf, evidenceOf, LEVELS, type Evidence } from './evidence.js';

type Term = TermTests['terms'][number];

const LISTS = new Intl.ListFormat('en-GB');

/** A term contains itself, and an interaction its parts. */
function contains(outer: Term, inner: Term): boolean {
  return inner.variables.every((label) => outer.variables.includes(label));
}

function testSentence(what: string, row: TermRow): string {
  const across = row.p_across_subjects;
  const agreed = across === undefined ? '' : `; across subjects, ${pText(across)}`;
  return `${percent(Math.max(row.r_squared, 0), 1)} of the variation in ${what} (${pText(row.p_value)}${agreed})`;
}

function clause(what: string, evidence: Evidence, verb: string): string {
  if (evidence === 'none') return `${what} shows no clear difference`;
  return evidence === 'clear' ? `${what} ${verb}s` : `${what} may ${verb}`;
}

function findingOf(term: Term, tests: TermTests): Finding {
  const ofTerm = <Row extends { measure: string; term: string }>(rows: Row[], measure: string) =>
    rows.filter((row) => row.term === term.label && row.measure === measure);
  const [diversity] = ofTerm(tests.rows, 'shannon');
  const composition = ofTerm(tests.rows, 'bray_curtis').at(0);
  const spread = ofTerm(tests.rows, `bray_curtis${DISPERSION}`).at(0);
  const others = tests.terms.filter((other) => !contains(other, term));
  // Under an interaction, a term's own coefficient is not its whole effect.
  const isSimple = diversity.df === 1 && others.length === tests.terms.length - 1;
  const effect = isSimple ? ofTerm(tests.coefficients, 'shannon')[0] : undefined;
  const cautions = tests.cautions.filter(({ column }) => term.columns.includes(column));
  const p = (row: TermRow) => Math.max(row.p_value, row.p_across_subjects ?? 0);
  const evidence = {
    diversity: evidenceOf(p(diversity), cautions, effect),
    composition: composition ? evidenceOf(p(composition), cautions) : 'none',
  };
  const isFound = evidence.diversity !== 'none' || evidence.composition !== 'none';

  const opening = {
    number: `With higher ${named(term.label)}`,
    classes: `Between the classes of ${named(term.label)}`,
    interaction: `With the interaction ${named(term.label)}`,
  }[term.kind];
  const change = term.kind === 'classes' ? 'differ' : 'change';
  const slope = term.kind === 'number' && effect && (effect.mean > 0 ? 'rise' : 'fall');
  const clauses = [
    clause('Shannon diversity', evidence.diversity, slope || change),
    ...(composition ? [clause('composition', evidence.composition, change)] : []),
  ];
  const neither = `no clear difference in Shannon diversity${composition ? ' or composition' : ''}`;

  const adjusted = `Adjusted for ${LISTS.format(others.map(({ label }) => named(label)))}, it`;
  const shares = [
    testSentence('Shannon entropy', diversity),
    ...(composition ? [testSentence('Bray–Curtis distances', composition)] : []),
  ];
  const sentences = [
    `${others.length > 0 ? adjusted : 'It'} explains ${shares.join(' and ')}.`,
    effect &&
      `The coefficient of ${named(effect.coefficient)} for Shannon entropy is ${significant(effect.mean)} ` +
        `(95% interval ${significant(effect['q2.5'])} to ${significant(effect['q97.5'])}).`,
    !isFound && 'That does not show that it has no effect.',
  ];
  const subjects = new Set(tests.subjects).size;
  const isLocal = term.withinSubjects && diversity.p_across_subjects === undefined;
  const scope = isLocal ? ` (within these ${counted(subjects, 'subject')})` : '';
  const caveats = [
    ...(isFound ? caveatsOf(cautions) : []),
    evidence.composition !== 'none' &&
      spread &&
      spread.p_value < LEVELS.weak &&
      `The classes of ${named(term.label)} differ in spread (${pText(spread.p_value)}), which alone can pass for a difference in composition.`,
    isFound &&
      isLocal &&
      `${named(term.label)} varies in too few subjects to tell whether others would agree.`,
  ];
  return {
    headline: `${opening}, ${isFound ? clauses.join(', and ') + scope : `there is ${neither}`}.`,
    detail: sentences.filter(Boolean).join(' '),
    caveats: caveats.filter((text) => typeof text === 'string'),
  };
}

export function termFindings(tests: TermTests): Finding[] {
  const [first, ...rest] = tests.terms.map((term) => findingOf(term, tests));
  return [{ ...first, detail: `${first.detail} ${subjectSentence(tests.subject)}` }, ...rest];
}
