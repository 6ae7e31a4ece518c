import { availableMemory, type Compute } from '../device/compute.js';
import { InputError } from '../common/errors.js';
import type { Checkpoint } from '../run/types.js';
import type { Problem } from '../sampler/types.js';
import { mostDraws, samplerSetup } from './settings.js';
import { rateCount } from '../table/habitats.js';

/** The process itself: the JavaScript engine, and a WebGPU driver where there is one. */
const PROCESS_BYTES = { cpu: 130e6, gpu: 250e6 };
const THREAD_BYTES = 40e6;
/** A sampler's memory grows by this factor where most of its buffers have mirrors. */
const WITH_MIRRORS = 1.7;
/** A non-zero cell, by sample and by group, and a species' name and lineage. */
const CELL_BYTES = 16;
const SPECIES_BYTES = 300;
/** A JavaScript object that holds a group's three parameters. */
const GROUP_BYTES = 100;
/** Working arrays of the diagnostics, per draw of one parameter. */
const DIAGNOSTIC_BYTES = 100;

export function formatBytes(bytes: number): string {
  return bytes < 1e9 ? `${Math.ceil(bytes / 1e6)} MB` : `${(bytes / 1e9).toFixed(1)} GB`;
}

/** Bytes that a run needs at its longest. */
export function estimateMemory(
  { study, counts, settings }: Checkpoint,
  { factory, columns }: Problem,
  compute: Compute,
) {
  const species = counts.cells.start.length - 1;
  const rateBytes = 4 * rateCount(counts);
  const allDraws = settings.chains * mostDraws(settings);
  const keptDraws = Math.min(1.1 * settings.keep, allDraws);
  // The last checkpoint and the next each hold a rate for every chain and species.
  const checkpoints = 2 * settings.chains * rateBytes;
  const copies = compute.kind === 'gpu' && compute.gpu.limits.mirrors > 0 ? WITH_MIRRORS : 1;
  const sampler = copies * factory.memory(samplerSetup(counts, settings), compute) + checkpoints;
  // At the end the draws exist twice: by iteration and by parameter.
  const draws = allDraws * (2 * 8 * columns.length + DIAGNOSTIC_BYTES);
  const rates = keptDraws * (rateBytes + GROUP_BYTES * counts.groupNames.length);
  const table = CELL_BYTES * study.table.cells.count.length + SPECIES_BYTES * species;
  const threads = compute.kind === 'cpu' ? Math.min(compute.threads, settings.chains) : 0;
  const total =
    PROCESS_BYTES[compute.kind] + THREAD_BYTES * threads + table + sampler + draws + rates;
  return { sampler, draws, rates, total };
}

/** Refuses a run that cannot fit, and names the option that would help most. */
export function requireMemory(
  { sampler, draws, rates, total }: ReturnType<typeof estimateMemory>,
  limit = availableMemory(),
): void {
  if (total <= limit) return;
  const largest = Math.max(sampler, draws, rates);
  let cure = 'Use fewer --chains, or spread them over machines with --shard';
  if (largest === draws) cure = 'Use fewer --chains, --draws or --max-draws (--thin runs longer)';
  if (largest === rates) cure = 'Keep the species rates of fewer draws, with --keep';
  throw new InputError(
    `This run needs about ${formatBytes(total)} of memory (with ${formatBytes(sampler)} for the chains, ` +
      `${formatBytes(draws)} for the draws, ${formatBytes(rates)} for kept species rates), ` +
      `and ${formatBytes(limit)} is available. ${cure}. --max-memory sets the limit yourself.`,
  );
}
