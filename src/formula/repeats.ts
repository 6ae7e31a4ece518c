// Whether samples that are taken as independent look like repeats of a few subjects.

import { placesOf } from '../common/places.js';
import { quote } from '../common/wording.js';
import { addOuter, dot, invert, multiply } from '../numeric/linear.js';
import { mean, median } from '../numeric/summary.js';
import { columnSums, denseRow } from '../table/sparse.js';
import type { CountTable, Study } from '../table/types.js';

const SUBJECT_NAME =
  /^(host.?)?(subject|patient|participant|person|individual|donor|mouse|animal|cage|plot|host)(.?(id|no|number))?$/i;
const MOST = { species: 300, probes: 200 };
/** Shares are taken as reads among this many, so that the log plays down the rarest. */
const READS = 1e4;
/** With fewer samples or species, close neighbours arise by chance. */
const FEWEST = 20;
/** A column is named if neighbours share it this far from chance towards always. */
const LEAST_AGREEMENT = 0.4;
/** The median correlation with the nearest sample, from which samples look repeated. */
const TWIN_CORRELATION = 0.75;

/** For each sample, the log shares of the commonest species less what the design explains, at length 1. */
function residualProfiles(table: CountTable, matrix: readonly Float64Array[]): Float64Array[] {
  const { cells, sampleIds, featureIds } = table;
  const depths = columnSums(cells, sampleIds.length);
  const holders = (feature: number) => cells.start[feature + 1] - cells.start[feature];
  const species = [...featureIds.keys()]
    .sort((a, b) => holders(b) - holders(a))
    .slice(0, MOST.species);
  const columns = [depths.map(() => 1), ...matrix];
  const rows = sampleIds.map((_, i) => Float64Array.from(columns, (column) => column[i]));
  const products = new Float64Array(columns.length ** 2);
  for (const row of rows) addOuter(products, row, 1);
  const inverse = invert(products, columns.length);

  const profiles = sampleIds.map(() => new Float64Array(species.length));
  species.forEach((feature, l) => {
    const counts = denseRow(cells, feature, depths.length);
    const values = depths.map((depth, i) => Math.log1p((READS * counts[i]) / depth));
    const slopes = multiply(
      inverse,
      Float64Array.from(columns, (column) => dot(column, values)),
    );
    rows.forEach((row, i) => (profiles[i][l] = values[i] - dot(row, slopes)));
  });
  return profiles.map((profile) => {
    const length = Math.sqrt(dot(profile, profile)) || 1;
    return profile.map((value) => value / length);
  });
}

function nearestNeighbours(profiles: Float64Array[]) {
  const stride = Math.ceil(profiles.length / MOST.probes);
  const probes = [...profiles.keys()].filter((sample) => sample % stride === 0);
  return probes.map((sample) => {
    const likeness = profiles.map((other, k) => (k === sample ? -1 : dot(other, profiles[sample])));
    const correlation = likeness.reduce((a, b) => Math.max(a, b));
    return { sample, neighbour: likeness.indexOf(correlation), correlation };
  });
}

/** `matrix` holds what is tested, with one entry for each sample, and `used` names its columns. */
export function repeatWarning(
  { table, metadata }: Study,
  used: readonly string[],
  matrix: readonly Float64Array[],
): string[] {
  if (used.some((name) => SUBJECT_NAME.test(name))) return [];
  const samples = table.sampleIds.length;
  const candidates = metadata.columns
    .filter(({ name, values }) => !used.includes(name) && !values.includes(''))
    .map((column) => ({
      ...column,
      sizes: Array.from(placesOf(column.values).values(), ({ length }) => length),
    }))
    .filter(({ sizes }) => sizes.length > 1 && sizes.length <= 0.75 * samples);
  const risk = 'Taking them as independent gives false discoveries.';
  const named = (name: string) => [
    `Samples with one ${quote(name)} look like repeats of one subject, cage or plot. ${risk} ` +
      `If they are, give --subject ${quote(name)}.`,
  ];
  const byName = candidates.find(({ name }) => SUBJECT_NAME.test(name));
  if (byName) return named(byName.name);
  if (Math.min(samples, table.featureIds.length) < FEWEST) return [];

  const neighbours = nearestNeighbours(residualProfiles(table, matrix));
  const [best] = candidates
    .map(({ name, values, sizes }) => {
      const chance = sizes.reduce((sum, n) => sum + n * (n - 1), 0) / (samples * (samples - 1));
      const same = mean(
        neighbours.map((own) => Number(values[own.sample] === values[own.neighbour])),
      );
      return { name, chance, excess: same - chance };
    })
    // Two or three broad classes are a missing term rather than subjects.
    .filter(({ chance, excess }) => chance < 0.2 && excess > LEAST_AGREEMENT * (1 - chance))
    .sort((a, b) => b.excess - a.excess);
  if (best) return named(best.name);
  if (median(neighbours.map(({ correlation }) => correlation)) < TWIN_CORRELATION) return [];
  return [
    'Most samples closely resemble another in ways that the tested columns do not explain, as repeats ' +
      `of one subject do. ${risk} Name the subjects with --subject, or add the missing term.`,
  ];
}
