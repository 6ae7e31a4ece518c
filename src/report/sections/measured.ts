// From docs/methods/accuracy.md; `npm run accuracy -- diversity` measures them again.
const COVERAGE = {
  'Shannon entropy': '86% of cases (70% to 97% by table)',
  'Bray–Curtis distance': '92% of cases (88% to 95% by table)',
};

/** Real tables do not follow the model exactly, so a 95% interval holds the truth less often. */
export function measuredCoverage(measure: keyof typeof COVERAGE): string {
  return (
    'In a test with default options on six real tables, thinned to fewer reads, the 95% interval ' +
    `of the ${measure} held the full table’s value in ${COVERAGE[measure]}.`
  );
}
