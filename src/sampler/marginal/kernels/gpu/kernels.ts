import batch from '../../../../../shaders/sampler/marginal/batch.wgsl?raw';
import collapse from '../../../../../shaders/sampler/marginal/collapse.wgsl?raw';
import groupFinish from '../../../../../shaders/sampler/marginal/group-finish.wgsl?raw';
import groupProbes from '../../../../../shaders/sampler/marginal/group-probes.wgsl?raw';
import groupProposals from '../../../../../shaders/sampler/marginal/group-proposals.wgsl?raw';
import groupRecords from '../../../../../shaders/sampler/marginal/group-records.wgsl?raw';
import groupScore from '../../../../../shaders/sampler/marginal/group-score.wgsl?raw';
import groupShapes from '../../../../../shaders/sampler/marginal/group-shapes.wgsl?raw';
import groupSlots from '../../../../../shaders/sampler/marginal/group-slots.wgsl?raw';
import groupTrials from '../../../../../shaders/sampler/marginal/group-trials.wgsl?raw';
import lastRows from '../../../../../shaders/sampler/marginal/last-rows.wgsl?raw';
import longScore from '../../../../../shaders/sampler/marginal/long-species-score.wgsl?raw';
import longUpdate from '../../../../../shaders/sampler/marginal/long-species-update.wgsl?raw';
import pairs from '../../../../../shaders/sampler/marginal/pairs.wgsl?raw';
import rateProposal from '../../../../../shaders/sampler/marginal/rate-proposal.wgsl?raw';
import rateTotals from '../../../../../shaders/sampler/marginal/rate-totals.wgsl?raw';
import spans from '../../../../../shaders/sampler/marginal/spans.wgsl?raw';
import speciesProposals from '../../../../../shaders/sampler/marginal/species-proposals.wgsl?raw';
import speciesScore from '../../../../../shaders/sampler/marginal/species-score.wgsl?raw';
import speciesUpdate from '../../../../../shaders/sampler/marginal/species-update.wgsl?raw';
import sumRows from '../../../../../shaders/sampler/marginal/sum-rows.wgsl?raw';
import sumRun from '../../../../../shaders/sampler/marginal/sum-run.wgsl?raw';
import { cellLawSource as cellLaw } from './cell-law.js';
import type { Gpu } from '../../../../device/gpu.js';

const species = [cellLaw, rateProposal, speciesProposals];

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
  return gpu.kernel(
    `marginal ${name}`,
    [batch, spans, ...SOURCES[name]],
    Object.fromEntries(constants),
  );
}
