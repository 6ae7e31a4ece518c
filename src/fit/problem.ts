import { addExposureFormula, loadStrainSampler } from './variants.js';
import type { GroupedCounts, Study } from '../table/types.js';
import { loadSampler } from './samplers.js';
import type { Column, Problem, ProblemSettings } from '../sampler/types.js';

function freeParameters(groupNames: string[], { model, zeta }: ProblemSettings): Column[] {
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
    : loadSampler(settings.sampler));
  const columns = freeParameters(data.counts.groupNames, settings);
  return addExposureFormula({ factory, columns, hostOnly, notes: [] }, data, settings);
}
