import { InputError } from '../common/errors.js';
import { assess } from '../fit/assess.js';
import { thinKept } from '../fit/kept.js';
import { superchainSize } from '../fit/settings.js';
import { encodeBundle } from './bundle.js';
import { drawsPerChain } from './tables.js';
import type { FitSettings, Run } from '../run/types.js';

interface Part {
  run: Run;
  name: string;
}

/** Settings in which runs of one posterior may differ. */
const FREE_SETTINGS = [
  'reasons',
  'chains',
  'draws',
  'maxDraws',
  'seed',
  'keep',
  'superchains',
  'shard',
];

/** The header of a bundle holds every text, and the length and checksum of every array. */
function fingerprint(data: unknown): string {
  return new TextDecoder().decode(encodeBundle(data)[0]);
}

function sharedSettings(settings: FitSettings): Record<string, unknown> {
  const shared = Object.entries(settings).filter(([name]) => !FREE_SETTINGS.includes(name));
  // A run of format 1 names neither.
  const layers = { detection: 'none', habitat: 'none' };
  return {
    ...layers,
    ...Object.fromEntries(shared),
    'chains per superchain': superchainSize(settings),
  };
}

function requireAlike(first: Part, other: Part): void {
  const refuse = (difference: string, cure: string) =>
    new InputError(`${other.name} and ${first.name} ${difference}, and cannot be merged. ${cure}.`);
  const differ = (part: (run: Run) => unknown) =>
    fingerprint(part(first.run)) !== fingerprint(part(other.run));

  if (differ(({ study: { table } }) => [table.featureIds, table.sampleIds, table.cells])) {
    throw refuse('were fitted to different data', 'Give every shard the same table');
  }
  const [ours, theirs] = [first, other].map(({ run }) => sharedSettings(run.settings));
  for (const name of Object.keys({ ...ours, ...theirs })) {
    const [a, b] = [theirs, ours].map((values) => JSON.stringify(values[name]) ?? 'none');
    if (a === b) continue;
    throw refuse(
      `have different settings (${name}: ${a} and ${b})`,
      'Give every shard the same options',
    );
  }
  if (
    differ(({ study, counts }) => [study.metadata, study.table.taxonomy, study.strains, counts])
  ) {
    throw refuse('have different metadata or taxonomy', 'Give every shard the same files');
  }
}

function requireDistinctChains(parts: readonly Part[]): void {
  const owners = new Map<string, string>();
  for (const { run, name } of parts) {
    for (const { seed, stream } of run.chains) {
      const chain = `seed ${seed}, stream ${stream}`;
      if (owners.has(chain)) {
        throw new InputError(
          `${name} repeats a chain of ${owners.get(chain)} (${chain}), which would count twice. ` +
            'Give each run its own --shard and the same --chains, or its own --seed.',
        );
      }
      owners.set(chain, name);
    }
  }
}

function mergeNotes(runs: readonly Run[], length: number): string[] {
  const notes = new Set(runs.flatMap(({ ending }) => ending?.notes ?? []));
  const longest = Math.max(...runs.map(drawsPerChain));
  if (longest > length) {
    notes.add(
      `The runs had from ${length} to ${longest} draws per chain, and were cut to the shortest. ` +
        'Give every shard the same --draws to use them all.',
    );
  }
  const planned = Math.max(...runs.map(({ settings }) => settings.shard?.count ?? 0));
  if (runs.length < planned && runs.every(({ settings }) => settings.shard)) {
    notes.add(`Only ${runs.length} of ${planned} shards were merged.`);
  }
  return [...notes];
}

function joinKept(runs: readonly Run[], length: number) {
  let chainsBefore = 0;
  return runs.flatMap(({ kept, chains }) => {
    const offset = chainsBefore;
    chainsBefore += chains.length;
    return kept
      .filter(({ draw }) => draw < length)
      .map((draw) => ({ ...draw, chain: draw.chain + offset }));
  });
}

function join(runs: readonly Run[]): Run {
  const [{ study, counts, ...first }] = runs;
  const length = Math.min(...runs.map(drawsPerChain));
  const chains = runs.flatMap((run) => run.chains);
  const size = superchainSize(first.settings);
  const settings = {
    ...first.settings,
    chains: chains.length,
    superchains: size && chains.length / size,
    draws: length,
    maxDraws: undefined,
    shard: undefined,
  };
  const draws = first.draws.map((parameter, p) => ({
    ...parameter,
    chains: runs.flatMap((run) => run.draws[p].chains.map((chain) => chain.subarray(0, length))),
  }));
  const streams = chains.map(({ stream }) => stream);
  const quality = assess({ draws, chains, settings });
  const total = (stage: keyof Run['seconds']) =>
    runs.reduce((sum, { seconds }) => sum + seconds[stage], 0);
  return {
    ...{ study, counts, settings, draws },
    ...quality,
    kept: thinKept(joinKept(runs, length), streams, settings.keep),
    backend: runs.some(({ backend }) => backend === 'gpu') ? 'gpu' : 'cpu',
    adapter: [...new Set(runs.map(({ adapter }) => adapter))].join('; '),
    seconds: { warmup: total('warmup'), sampling: total('sampling') },
    warnings: [...mergeNotes(runs, length), ...quality.warnings],
  };
}

/**
 * Joins runs of one posterior, made with different shards or seeds, and diagnoses all their chains
 * together. Their order does not matter. `names` stand for the runs in messages.
 */
export function mergeRuns(runs: readonly Run[], names: readonly string[] = []): Run {
  if (runs.length === 0) throw new InputError('There is nothing to merge. Name the runs.');
  const parts = runs.map((run, i) => ({ run, name: names[i] ?? `run ${i + 1}` }));
  for (const part of parts.slice(1)) requireAlike(parts[0], part);
  requireDistinctChains(parts);
  return join(
    runs.toSorted(({ chains: [a] }, { chains: [b] }) => a.seed - b.seed || a.stream - b.stream),
  );
}
