import type { Command } from 'commander';
import type { ReadFileOptions } from '../../../node/read-study.js';
import { quantile } from '../../../numeric/summary.js';
import type { Inspection } from '../../../table/inspect.js';
import type { Study } from '../../../table/types.js';
import { printable, quoteList, withCommas } from '../../../common/wording.js';
import { addTableOptions, tableOptions } from '../../table-options.js';

function describe(found: Inspection, { table }: Study): string {
  const depths = Float64Array.from(found.depths).sort();
  const [least, median, most] = [0, 0.5, 1].map((p) => withCommas(Math.round(quantile(depths, p))));
  const columns = found.metadata.map(
    ({ name, distinct, missing }) =>
      `${printable(name)} (${distinct} distinct${missing > 0 ? `, ${missing} missing` : ''})`,
  );
  const facts = [
    ['Format', found.format],
    ['Samples', `${withCommas(found.samples)}: ${quoteList(found.sampleIds, 4)}`],
    ['Features', `${withCommas(found.features)}: ${quoteList(table.featureIds, 2)}`],
    ['Reads', `${withCommas(found.reads)}; per sample ${least} to ${most}, median ${median}`],
    ['Non-zero cells', withCommas(found.nonzeroCells)],
    ['Largest count', withCommas(found.maxCount)],
    ['Singletons', withCommas(found.singletons)],
    ['With taxonomy', withCommas(found.featuresWithTaxonomy)],
    ...(columns.length > 0 ? columns : ['none']).map((text, i) => [
      i === 0 ? 'Metadata' : '',
      text,
    ]),
  ];
  return [...facts.map(([label, text]) => label.padEnd(16) + text), '', ...found.notes].join('\n');
}

export function register(program: Command): void {
  const command = program
    .command('inspect')
    .description('say how a table is read, without fitting it')
    .argument('<table>', 'a count table: TSV, CSV, BIOM, .qza, .xlsx or mothur, gzipped or not');
  addTableOptions(command)
    .option('--json', 'print the figures as JSON')
    .action(async (path: string, flags: ReadFileOptions & { json?: boolean }) => {
      const { readStudyFile } = await import('../../../node/read-study.js');
      const { inspectStudy } = await import('../../../table/inspect.js');
      const study = await readStudyFile(path, tableOptions(flags));
      const found = inspectStudy(study);
      process.stdout.write(
        `${flags.json ? JSON.stringify(found, null, 2) : describe(found, study)}\n`,
      );
      for (const warning of found.warnings) process.stderr.write(`warning: ${warning}\n`);
    });
}
