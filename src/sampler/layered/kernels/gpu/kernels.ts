import globalProposal from '../../../../../shaders/sampler/layered/global-proposal.wgsl?raw';
import grid from '../../../../../shaders/sampler/layered/grid.wgsl?raw';
import groupZeros from '../../../../../shaders/sampler/layered/group-zeros.wgsl?raw';
import habitatScore from '../../../../../shaders/sampler/layered/habitat-score.wgsl?raw';
import habitatZeros from '../../../../../shaders/sampler/layered/habitat-zeros.wgsl?raw';
import populationUpdate from '../../../../../shaders/sampler/layered/population-update.wgsl?raw';
import records from '../../../../../shaders/sampler/layered/records.wgsl?raw';
import shift from '../../../../../shaders/sampler/layered/shift.wgsl?raw';
import speciesUpdate from '../../../../../shaders/sampler/layered/species-update.wgsl?raw';
import tables from '../../../../../shaders/sampler/layered/tables.wgsl?raw';
import take from '../../../../../shaders/sampler/layered/take.wgsl?raw';
import tally from '../../../../../shaders/sampler/layered/tally.wgsl?raw';
import groupRecords from '../../../../../shaders/sampler/marginal/group-records.wgsl?raw';
import groupScore from '../../../../../shaders/sampler/marginal/group-score.wgsl?raw';
import rateProposal from '../../../../../shaders/sampler/marginal/rate-proposal.wgsl?raw';
import spans from '../../../../../shaders/sampler/marginal/spans.wgsl?raw';
import speciesScore from '../../../../../shaders/sampler/marginal/species-score.wgsl?raw';
import sumRows from '../../../../../shaders/sampler/marginal/sum-rows.wgsl?raw';
import sumRun from '../../../../../shaders/sampler/marginal/sum-run.wgsl?raw';
import type { Gpu } from '../../../../device/gpu.js';
import { cellLawSource as cellLaw } from '../../../marginal/kernels/gpu/cell-law.js';

const proposing = [tables, rateProposal, globalProposal];

const SOURCES = {
  'group zeros': [groupRecords, groupZeros],
  'habitat zeros': [habitatZeros],
  'population update': [cellLaw, ...proposing, speciesScore, populationUpdate],
  'species update': [...proposing, speciesUpdate],
  tally: [tally],
  'group score': [cellLaw, groupRecords, groupScore],
  'habitat score': [cellLaw, groupRecords, tables, habitatScore],
  take: [take],
  shift: [shift],
  'sum rows': [sumRun, sumRows],
};

export type KernelName = keyof typeof SOURCES;

/** The `override` constants of a kernel. */
export type Variant = Partial<
  Record<'HAS_HABITATS' | 'FILTERS_CELLS' | 'LARGE_COUNTS' | 'SINKS', boolean>
>;

export function compile(gpu: Gpu, name: KernelName, variant: Variant) {
  const constants = Object.entries(variant).map(([key, on]) => [key, Number(on)] as const);
  const sources = [records, spans, grid, ...SOURCES[name]];
  return gpu.kernel(`layered ${name}`, sources, Object.fromEntries(constants));
}
