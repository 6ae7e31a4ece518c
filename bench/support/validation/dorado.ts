// The likelihood and the gibbs sampler against an independent implementation, on the paper's table.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { worstOf } from '../../../src/diagnostics/verdict.js';
import { marginalLogLikelihood } from '../../../src/model/likelihood.js';
import { readStudyFile } from '../../../src/node/read-study.js';
import { fit } from '../../../src/fit/fit.js';
import { groupCounts } from '../../../src/table/groups.js';
import type { Study } from '../../../src/table/types.js';
import { compareWithReference, optionsOf, readReference } from '../reference-posterior.js';
import { markdownTable, rewriteSection, ROOT } from './pages.js';

const SHARED = join(ROOT, '..', 'shared');
const SETTING = '--model gg --zeta 1 --exposure 100';

interface Check {
  what: string;
  gap: number;
  allowed: number;
}

function likelihoodChecks(study: Study): Check[] {
  const text = readFileSync(join(SHARED, 'reference', 'dorado-log-likelihood.tsv'));
  const rows = parse<Record<string, number>>(text, { delimiter: '\t', columns: true, cast: true });
  return (['fast', 'exact'] as const).map((cellLaw) => {
    const gaps = rows.map(({ exposure, alpha0, theta0, alpha, theta, zeta, log_likelihood }) => {
      const counts = groupCounts(study, { exposure });
      const groups = counts.groupNames.map(() => ({ alpha, theta, zeta }));
      const value = marginalLogLikelihood(counts, { alpha0, theta0, groups }, { cellLaw });
      return Math.abs(value - log_likelihood);
    });
    const what = `Log-likelihood at ${rows.length} parameter values, ${cellLaw} cell law`;
    return { what, gap: Math.max(...gaps), allowed: 0.05 };
  });
}

async function gibbsChecks(study: Study): Promise<Check[]> {
  const rows = readReference(join(SHARED, 'reference', 'dorado-posterior.tsv')).get(SETTING) ?? [];
  const options = { ...optionsOf(SETTING), sampler: 'gibbs', backend: 'gpu', draws: 500 } as const;
  const run = await fit(study, options);
  const gaps = compareWithReference(run, rows);
  const of = `\`gibbs\` on ${run.adapter}`;
  return [
    {
      what: `${rows.length} posterior means of ${of}, in reference sds`,
      gap: Math.max(...gaps.map(({ meanGap }) => meanGap)),
      allowed: 0.25,
    },
    {
      what: 'Their posterior sds, relative',
      gap: Math.max(...gaps.map(({ sdRatio }) => Math.abs(sdRatio - 1))),
      allowed: 0.2,
    },
    { what: 'Their R̂, above 1', gap: worstOf(run.summary).rhat - 1, allowed: 0.01 },
  ];
}

/** Returns whether every gap is allowed; skips where the public table is not beside the checkout. */
export async function doradoStudy(): Promise<boolean> {
  const table = join(SHARED, 'data', 'dorado.tsv');
  if (!existsSync(table)) {
    console.error('Skipping Dorado: ../shared/data/dorado.tsv is not beside this checkout.');
    return true;
  }
  const study = await readStudyFile(table);
  const checks = [...likelihoodChecks(study), ...(await gibbsChecks(study))];
  const text = markdownTable(
    ['Quantity', 'Largest difference', 'Allowed'],
    checks.map(({ what, gap, allowed }) => [what, gap.toPrecision(2), allowed]),
  );
  console.log(text);
  await rewriteSection('dorado', text);
  return checks.every(({ gap, allowed }) => Math.abs(gap) <= allowed);
}
