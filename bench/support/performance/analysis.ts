// Whole commands, against those of an earlier release.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { denseRow } from '../../../src/table/sparse.js';
import { ROOT } from '../validation/pages.js';
import { onDevice, PLAIN_FLAGS, timeCommand, type Timing } from './commands.js';
import { figure, type Context, type Row } from './context.js';

/** What the projection assumes: a device so many times quicker than llvmpipe on one core, and the host's cores. */
const WORKSTATION = { device: 200, cores: 8 };

/** The main thread's time, then the other threads' spread over the cores, and then the device's. */
function projected({ processor, mainThread, device }: Timing): string {
  const others = (processor - mainThread - device) / WORKSTATION.cores;
  if (!(device > 0)) return 'needs llvmpipe on Linux';
  return `${figure(mainThread + others + device / WORKSTATION.device)} s, of which the main thread ${figure(mainThread)} s`;
}

const ratio = (now: number, before: number) =>
  `${figure(now / before)}× (${figure(now)} s against ${figure(before)} s)`;

export function wholeAnalysis(name: string, file: string) {
  return async (context: Context): Promise<Row[]> => {
    const words = ['analyze', context.path(file), ...onDevice(context)];
    const before = timeCommand(context.release, words);
    const [plain, usual] = [
      timeCommand(ROOT, [...words, ...PLAIN_FLAGS]),
      timeCommand(ROOT, words),
    ];
    const ending = `${usual.draws} draws, ${usual.converged ? '' : 'not '}converged`;
    return [
      [`Plain \`analyze\`, ${name}, against the release`, '≤ 0.5×', ratio(plain.wall, before.wall)],
      ["The same, in the main thread's time", '', ratio(plain.mainThread, before.mainThread)],
      [
        'Default `analyze` against the release',
        '≤ 1.5×',
        `${ratio(usual.wall, before.wall)}; ${figure(usual.megabytes)} MB`,
      ],
      ['Its fit against the plain one', '≤ 4×', `${ratio(usual.fit, plain.fit)}; ${ending}`],
      ['Projected for a workstation, not measured: the release', '', projected(before)],
      ['Projected: plain', '', projected(plain)],
      ['Projected: default', '', projected(usual)],
    ];
  };
}

export function mainThread(name: string, file: string) {
  return async (context: Context): Promise<Row[]> => {
    const words = ['analyze', context.path(file), ...onDevice(context), '--chains', '32'];
    const [before, now] = [
      timeCommand(context.release, words),
      timeCommand(ROOT, [...words, ...PLAIN_FLAGS]),
    ];
    const what = `The main thread in plain \`analyze\`, ${name}, 32 chains, against the release`;
    return [[what, '≤ 0.25×', ratio(now.mainThread, before.mainThread)]];
  };
}

export async function cpuFit(context: Context): Promise<Row[]> {
  const words = ['fit', context.path('global-patterns.tsv.gz'), '--backend', 'cpu', '--threads'];
  const before = timeCommand(context.release, [...words, '2']);
  const [two, one] = ['2', '1'].map((threads) =>
    timeCommand(ROOT, [...words, threads, ...PLAIN_FLAGS]),
  );
  const draws = `${two.draws} draws against ${before.draws}`;
  return [
    [
      'Plain fit on the CPU, GlobalPatterns, against the release',
      '≤ 0.5×',
      `${ratio(two.wall, before.wall)}; ${draws}`,
    ],
    ['One thread against two', '≥ 1.7×', ratio(one.wall, two.wall)],
  ];
}

/** Dorado, and Dorado with every feature ten times. */
export async function largerAnalysis(context: Context): Promise<Row[]> {
  const { featureIds, sampleIds, cells } = (await context.study('dorado.tsv')).table;
  const scratch = mkdtempSync(join(tmpdir(), 'phibp-bench-'));
  try {
    const [small, large] = [1, 10].map((copies) => {
      const lines = Array.from({ length: copies * featureIds.length }, (_, row) =>
        [`f${row}`, ...denseRow(cells, row % featureIds.length, sampleIds.length)].join('\t'),
      );
      const path = join(scratch, `${copies}.tsv`);
      writeFileSync(path, [['#OTU ID', ...sampleIds].join('\t'), ...lines].join('\n'));
      return timeCommand(ROOT, ['analyze', path, ...onDevice(context), '--draws', '100']);
    });
    const measured = `${ratio(large.wall, small.wall)}; ${figure(large.megabytes / small.megabytes)}× the memory`;
    return [
      [
        "Default `analyze` with 100 draws, ten times Dorado's cells",
        '≤ 11× time and memory',
        measured,
      ],
    ];
  } finally {
    rmSync(scratch, { recursive: true });
  }
}
