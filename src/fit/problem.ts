import { addExposureFormula, loadStrainSampler } from './variants.js';
import type { GroupedCounts, Study } from '../table/types.js';
import { loadSampler } from './samplers.js';
import type { Column, Problem, ProblemSettings } from '../sampler/types.js';

const CURVE_COLUMNS = (['floor', 'midpoint', 'slope'] as const).map((name): Column => ({
  name: `detection_${name}`,
  read: ({ detection }) => detection?.[name] ?? NaN,
}));
const SHAPE_COLUMN: Column = {
  name: 'habitat_shape',
  read: (values) => values.habitatShape ?? NaN,
};

function freeParameters(
  { groupNames, habitats }: GroupedCounts,
  { model, zeta, detection = 'none' }: ProblemSettings,
): Column[] {
  const global = (name: 'alpha0' | 'theta0'): Column => ({ name, read: (values) => values[name] });
  const perGroup = (name: 'alpha' | 'theta' | 'zeta') =>
    groupNames.map((group, j): Column => ({
      name: `${name}[${j + 1}]`,
      group,
      read: ({ groups }) => groups[j][name],
    }));
  const hasAlpha = model !== 'gamma';
  return [
    ...(hasAlpha ? [global('alpha0')] : []),
    global('theta0'),
    ...(detection === 'none' ? [] : CURVE_COLUMNS),
    ...(habitats ? [SHAPE_COLUMN] : []),
    ...(hasAlpha ? perGroup('alpha') : []),
    ...perGroup('theta'),
    ...(zeta === 'learn' ? perGroup('zeta') : []),
  ];
}

export async function defineProblem(
  data: { study: Study; counts: GroupedCounts },
  settings: ProblemSettings,
): Promise<Problem> {
  const hostOnly = settings.speciesRank !== undefined;
  const factory = await (hostOnly
    ? loadStrainSampler(data, settings)
    : loadSampler(settings.sampler, {
        detection: settings.detection,
        habitats: data.counts.habitats,
      }));
  const columns = freeParameters(data.counts, settings);
  return addExposureFormula({ factory, columns, hostOnly, notes: [] }, data, settings);
}
