import cellLaw from '../../../../../shaders/model/cell-law.wgsl?raw';
import correction from '../../../../../shaders/model/cell-law/correction.wgsl?raw';
import polynomial from '../../../../../shaders/model/cell-law/polynomial.wgsl?raw';
import saddle from '../../../../../shaders/model/cell-law/saddle.wgsl?raw';
import { BOXES, correctionTexels } from '../../../../model/cell-law/correction.js';
import type { Gpu } from '../../../../device/gpu.js';

export const cellLawSource = [cellLaw, polynomial, saddle, correction].join('\n');

const views = new WeakMap<Gpu, GPUTextureView>();

/** Binding 0 of every kernel that includes cell-law.wgsl. It lasts as long as the device. */
export function correctionTable(gpu: Gpu): GPUTextureView {
  let view = views.get(gpu);
  if (!view) {
    const size: [number, number, number] = [BOXES.spread, BOXES.count, BOXES.alpha];
    view = gpu.volume('cell-law correction', correctionTexels(), size).createView();
    views.set(gpu, view);
  }
  return view;
}
