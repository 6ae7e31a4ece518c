import { InputError } from '../common/errors.js';
import { DETECTION_KINDS, detectionChance, type Detection } from './detection.js';
import { globalLevy, type Hyperparameters, type Levy } from './parameters.js';
import { MAX_ALPHA } from './priors.js';

function requirePositive(name: string, value: number): void {
  if (!(value > 0 && value < Infinity)) {
    throw new InputError(`${name} is ${value}. Give a finite number above 0.`);
  }
}

/** For values that a caller of the API made up. `index` is how a group is named: `[2]`. */
export function checkGroup({ alpha, theta, zeta }: Levy, exposure: number, index = ''): void {
  if (!(alpha >= 0 && alpha <= MAX_ALPHA + 1e-6)) {
    throw new InputError(`alpha${index} is ${alpha}. Give a number from 0 to ${MAX_ALPHA}.`);
  }
  requirePositive(`theta${index}`, theta);
  requirePositive(`zeta${index}`, zeta);
  requirePositive(`exposure${index}`, exposure);
}

function checkDetection(detection: Detection): void {
  const { kind, floor, slope } = detection;
  if (!DETECTION_KINDS.includes(kind)) {
    throw new InputError(`detection.kind is ${kind}. Give ${DETECTION_KINDS.join(' or ')}.`);
  }
  requirePositive('detection.slope', slope);
  if (!(floor >= 0 && floor <= 1) || Number.isNaN(detectionChance(detection, 2))) {
    throw new InputError('detection needs a floor from 0 to 1, and a log count as its midpoint.');
  }
}

export function checkHyperparameters(values: Hyperparameters, exposure: ArrayLike<number>): void {
  const { alpha, theta } = globalLevy(values);
  if (!(alpha < 1 && alpha > -Infinity)) {
    throw new InputError(`alpha0 is ${alpha}. Give a finite number below 1.`);
  }
  requirePositive('theta0', theta);
  if (values.detection) checkDetection(values.detection);
  if (values.habitatShape !== undefined) requirePositive('habitatShape', values.habitatShape);
  if (values.groups.length !== exposure.length) {
    throw new InputError(
      `The counts have ${exposure.length} groups and the hyperparameters ` +
        `${values.groups.length}. Give alpha, theta and zeta for every group.`,
    );
  }
  values.groups.forEach((levy, j) => checkGroup(levy, exposure[j], `[${j + 1}]`));
}
