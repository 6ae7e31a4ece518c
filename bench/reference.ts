// Fits a table with every setting of its reference posterior, and compares the two.
//
//   npm run study -- reference TABLE REFERENCE [--backend gpu] [--draws N]
import { parseArgs } from 'node:util';
import { worstOf } from '../src/diagnostics/verdict.js';
import '../src/node.js';
import { readStudyFile } from '../src/node/read-study.js';
import { fit, type FitOptions } from '../src/fit/fit.js';
import { logZetaSdByQuadrature } from './support/group-quadrature.js';
import { compareWithReference, optionsOf, readReference } from './support/reference-posterior.js';

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: { backend: { type: 'string', default: 'gpu' }, draws: { type: 'string' } },
});
const study = await readStudyFile(positionals[0]);

for (const [setting, rows] of readReference(positionals[1])) {
  const run = await fit(study, {
    ...optionsOf(setting),
    backend: flags.backend as FitOptions['backend'],
    draws: flags.draws ? Number(flags.draws) : undefined,
  });
  const gaps = compareWithReference(run, rows);
  const meanGap = Math.max(...gaps.map((gap) => gap.meanGap));
  const sdGap = Math.max(...gaps.map((gap) => Math.abs(gap.sdRatio - 1)));
  console.log(
    `${setting} on ${run.adapter}: means within ${meanGap.toFixed(3)} sd, sds within ` +
      `${(100 * sdGap).toFixed(1)}%, largest R-hat ${worstOf(run.summary).rhat.toFixed(4)}`,
  );
  for (const { parameter, group, sd, meanGap, sdRatio } of gaps) {
    if (meanGap <= 0.25 && Math.abs(sdRatio - 1) <= 0.2) continue;
    const sds = `sd ${(sdRatio * sd).toFixed(3)} against ${sd}`;
    console.log(
      `  outside the tolerance: ${parameter} ${group}, ${meanGap.toFixed(2)} sd off, ${sds}`,
    );
    if (parameter === 'log_zeta') {
      const integrated = logZetaSdByQuadrature(run, run.counts.groupNames.indexOf(group));
      console.log(`    by quadrature, given the species' rates: sd ${integrated.toFixed(3)}`);
    }
    process.exitCode = 1;
  }
}
