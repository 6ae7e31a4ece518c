// The studies behind docs/methods/regressions.md:
//
//   npm run study -- extensions exposure|effects|strains [REPLICATES]
//   npm run study -- extensions shuffle TABLE METADATA COLUMN [SHUFFLES]
//   npm run study -- extensions glm TABLE METADATA FORMULA [PREVALENCE]   (needs R with MASS, or glmmTMB)
//   npm run study -- extensions subjects TABLE METADATA COLUMN MIN_SAMPLES LABELLING,FOLD,TIMES...
import { readStudyFile } from '../src/node/read-study.js';
import '../src/node.js';
import {
  effectsCoverage,
  exposureCoverage,
  strainsCoverage,
} from './support/extensions/coverage.js';
import { compareWithR, shuffleLabels } from './support/extensions/real-data.js';
import { subjectStudy } from './support/extensions/subjects.js';

const [name, ...args] = process.argv.slice(2);
const study = () => readStudyFile(args[0], { metadata: args[1] });

const STUDIES: Record<string, () => Promise<void>> = {
  exposure: () => exposureCoverage(Number(args[0] ?? 100)),
  effects: () => effectsCoverage(Number(args[0] ?? 10)),
  strains: () => strainsCoverage(Number(args[0] ?? 100)),
  shuffle: async () => shuffleLabels(await study(), args[2], Number(args[3] ?? 10)),
  subjects: async () => subjectStudy(await study(), args[2], Number(args[3]), args.slice(4)),
  glm: async () => compareWithR(await study(), args[2], Number(args[3] ?? 0.3)),
};

if (Object.hasOwn(STUDIES, name)) await STUDIES[name]();
else {
  console.error(`Name a study: ${Object.keys(STUDIES).join(', ')}`);
  process.exitCode = 2;
}
