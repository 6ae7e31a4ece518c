import { BOXES, correctionTexels } from '../../model/cell-law/correction.js';
import type { Gpu } from './gpu.js';

export { default as cellLawSource } from '../../../shaders/cell-law.wgsl?raw';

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
