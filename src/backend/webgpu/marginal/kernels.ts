import batch from '../../../../shaders/marginal/batch.wgsl?raw';
import collapse from '../../../../shaders/marginal/collapse.wgsl?raw';
import groupFinish from '../../../../shaders/marginal/group-finish.wgsl?raw';
import groupProbes from '../../../../shaders/marginal/group-probes.wgsl?raw';
import groupProposals from '../../../../shaders/marginal/group-proposals.wgsl?raw';
import groupRecords from '../../../../shaders/marginal/group-records.wgsl?raw';
import groupScore from '../../../../shaders/marginal/group-score.wgsl?raw';
import groupShapes from '../../../../shaders/marginal/group-shapes.wgsl?raw';
import groupSlots from '../../../../shaders/marginal/group-slots.wgsl?raw';
import groupTrials from '../../../../shaders/marginal/group-trials.wgsl?raw';
import lastRows from '../../../../shaders/marginal/last-rows.wgsl?raw';
import longScore from '../../../../shaders/marginal/long-species-score.wgsl?raw';
import longUpdate from '../../../../shaders/marginal/long-species-update.wgsl?raw';
import pairs from '../../../../shaders/marginal/pairs.wgsl?raw';
import rateTotals from '../../../../shaders/marginal/rate-totals.wgsl?raw';
import speciesProposals from '../../../../shaders/marginal/species-proposals.wgsl?raw';
import speciesScore from '../../../../shaders/marginal/species-score.wgsl?raw';
import speciesUpdate from '../../../../shaders/marginal/species-update.wgsl?raw';
import sumRows from '../../../../shaders/marginal/sum-rows.wgsl?raw';
import sumRun from '../../../../shaders/marginal/sum-run.wgsl?raw';
import { cellLawSource as cellLaw } from '../cell-law.js';
import type { Gpu } from '../gpu.js';

const species = [cellLaw, speciesProposals];

const SOURCES = {
  'group shapes': [groupRecords, groupShapes],
  'species update': [...species, speciesScore, collapse, speciesUpdate],
  'long species score': [...species, speciesScore, longScore],
  'long species update': [...species, longUpdate],
  'rate totals': [rateTotals],
  'sum rows': [sumRun, sumRows],
  'group probes': [groupRecords, groupSlots, lastRows, groupProbes],
  'group trials': [groupRecords, groupSlots, groupTrials],
  'group proposals': [groupRecords, groupSlots, lastRows, pairs, groupProposals],
  'group score': [cellLaw, groupRecords, groupScore],
  'group finish': [groupRecords, sumRun, lastRows, groupFinish],
};

export type KernelName = keyof typeof SOURCES;

/** The `override` constants of a kernel. */
export type Variant = Partial<Record<'LARGE_COUNTS' | 'PROBES' | 'RENEW', boolean>>;

export function compile(gpu: Gpu, name: KernelName, variant: Variant = {}) {
  const constants = Object.entries(variant).map(([key, on]) => [key, Number(on)] as const);
  return gpu.kernel(`marginal ${name}`, [batch, ...SOURCES[name]], Object.fromEntries(constants));
}
