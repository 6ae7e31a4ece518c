import type { ModelSpec } from '../../../src/model/priors.js';
import { layeredSampler } from '../../../src/sampler/layered/sampler.js';
import type { Habitats } from '../../../src/table/types.js';

/** The sampler with detection or habitats, with the moves that warm-up gives only to some tables. */
export function withEveryMove({
  detection,
  habitats,
}: Pick<ModelSpec, 'detection'> & { habitats?: Habitats }) {
  return layeredSampler(
    { hasHabitats: habitats !== undefined, filtersCells: detection === 'cell' },
    true,
  );
}
