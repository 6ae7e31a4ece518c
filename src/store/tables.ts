// The files of a run that are for people and other programs. phibp reads none of them back.
import { version } from '../../package.json';
import { worstOf } from '../diagnostics/verdict.js';
import { superchainSize } from '../fit/settings.js';
import { columnSizes, columnSums } from '../table/sparse.js';
import { formatRow, tableLines } from '../common/delimited.js';
import { FORMAT_VERSION } from '../run/names.js';
import { summarise, SUMMARY_COLUMNS } from '../numeric/summary.js';
import type { Run } from '../run/types.js';
import { detectionChance, LARGEST_FILTERED } from '../model/detection.js';

export function drawsPerChain({ draws }: Pick<Run, 'draws'>): number {
  return draws[0].chains[0].length;
}

function diagnosticColumns({ settings }: Run) {
  const nested = settings.superchains ? (['rhat_nested'] as const) : [];
  return ['rhat', 'ess_bulk', 'ess_tail', ...nested] as const;
}

export function summaryLines(run: Run): Iterable<string> {
  const columns = ['parameter', 'group', ...SUMMARY_COLUMNS, 'mcse'] as const;
  return tableLines([...columns, ...diagnosticColumns(run)], run.summary);
}

export function convergenceLines(run: Run): Iterable<string> {
  return tableLines(['draws', ...diagnosticColumns(run)], run.history);
}

export function groupLines({ counts }: Run): Iterable<string> {
  const { groupNames, cells, exposure, sampleGroup, habitats } = counts;
  const reads = columnSums(cells, groupNames.length);
  const species = columnSizes(cells, groupNames.length);
  const samples = new Uint32Array(groupNames.length);
  for (const j of sampleGroup) samples[j]++;
  return tableLines(
    [
      'index',
      'group',
      'samples',
      'exposure',
      'reads',
      'species',
      ...(habitats ? (['habitat'] as const) : []),
    ],
    groupNames.map((group, j) => ({
      index: j + 1,
      group,
      samples: samples[j],
      exposure: exposure[j],
      reads: reads[j],
      species: species[j],
      habitat: habitats?.names[habitats.ofGroup[j]],
    })),
  );
}

/** d(n), the chance that a true count is reported, over the kept draws. */
export function detectionLines({ kept }: Run): Iterable<string> {
  const curves = kept.flatMap(({ hyperparameters }) => hyperparameters.detection ?? []);
  const rows = Array.from({ length: LARGEST_FILTERED + 1 }, (_, i) => ({
    count: i + 1,
    ...summarise(curves.map((curve) => detectionChance(curve, i + 1))),
  }));
  return tableLines(['count', ...SUMMARY_COLUMNS], rows);
}

export function chainLines({ chains, settings }: Run): Iterable<string> {
  const size = superchainSize(settings);
  return tableLines(
    ['chain', 'seed', 'stream', 'superchain', 'acceptance', 'stuck', 'reason'],
    chains.map(({ stuck, ...chain }, c) => ({
      ...chain,
      chain: c + 1,
      superchain: size && Math.floor(c / size) + 1,
      stuck: stuck !== undefined,
      reason: stuck,
    })),
  );
}

export function* drawLines(run: Run): Iterable<string> {
  const { draws, settings } = run;
  const length = drawsPerChain(run);
  yield formatRow(['.chain', '.iteration', '.draw', ...draws.map(({ name }) => name)], ',');
  for (let c = 0; c < settings.chains; c++) {
    for (let i = 0; i < length; i++) {
      const values = draws.map(({ chains }) => chains[c][i]);
      yield formatRow([c + 1, i + 1, c * length + i + 1, ...values], ',');
    }
  }
}

export function manifestText(run: Run): string {
  const { study, counts, settings, backend, adapter, converged, seconds } = run;
  const manifest = {
    formatVersion: FORMAT_VERSION,
    phibpVersion: version,
    options: settings,
    input: study.source,
    species: counts.cells.start.length - 1,
    samples: study.table.sampleIds.length,
    groups: counts.groupNames.length,
    backend,
    adapter,
    drawsPerChain: drawsPerChain(run),
    keptDraws: run.kept.length,
    converged,
    diagnostics: worstOf(run.summary),
    seconds,
    warnings: [...study.warnings, ...run.warnings],
  };
  return `${JSON.stringify(manifest, null, 2)}\n`;
}
