import { counted, quote } from '../../common/wording.js';
import { LARGEST_FILTERED } from '../../model/detection.js';
import type { Run } from '../../run/types.js';

const FILTERED = { cell: 'each sample’s count of a feature', total: 'each feature’s total count' };

function detectionSentence({ settings: { detection = 'none' } }: Run): string {
  if (detection === 'none') return '';
  return (
    `The loss of small counts in processing was modelled by reporting ${FILTERED[detection]}, up ` +
    `to ${LARGEST_FILTERED} reads, with a probability that was estimated as a logistic function ` +
    'of its logarithm.'
  );
}

function habitatSentence({ counts: { habitats }, settings: { habitat = 'auto' } }: Run): string {
  if (!habitats) return '';
  const source =
    habitat === 'auto'
      ? 'found by Ward clustering of Hellinger distances, without metadata'
      : `given by ${quote(habitat)}`;
  return (
    `A feature’s rate varied by a gamma factor of estimated shape between ` +
    `${counted(habitats.names.length, 'habitat')} ${source}.`
  );
}

/** What the fit adds to the published model; empty for a layer that it lacks. */
export function layerSentences(run: Run): string[] {
  return [detectionSentence(run), habitatSentence(run)];
}
