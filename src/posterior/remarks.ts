import type { Run } from '../run/types.js';
import type { GroupedCounts } from '../table/types.js';
import { counted, quote } from '../common/wording.js';
import { USUAL_DRAWS } from './options.js';
import { poolingWarnings } from '../fit/pooling.js';
import type { DiversityOptions, Level, Remarks } from './types.js';

export function groupLevels({ groupNames, sampleGroup }: GroupedCounts): Level[] {
  const samples = groupNames.map(() => 0);
  for (const group of sampleGroup) samples[group]++;
  return samples.map((size) => (size > 1 ? 'pooled' : 'sample'));
}

function drawsNote(run: Run, draws: number, chosenByUser: boolean): string {
  const made = `The figures rest on ${counted(draws, 'posterior draw')}`;
  if (!chosenByUser && draws < USUAL_DRAWS) {
    return (
      `${made}, fewer than the usual ${USUAL_DRAWS} because the table is large. ` +
      'For steadier ends of the intervals, raise --draws.'
    );
  }
  if (draws <= run.kept.length) return `${made}.`;
  return `${made}, which reuse the ${counted(run.kept.length, 'draw')} of global rates that the fit kept.`;
}

export function convergenceWarnings({ converged }: Run): string[] {
  return converged
    ? []
    : ['The fit has not converged, so these figures are rough. `phibp resume` samples on.'];
}

function rankNotes({ settings }: Run): string[] {
  if (settings.speciesRank === undefined) return [];
  return [
    `Species are taxa of the rank ${quote(settings.speciesRank)}. Their rates are drawn from their ` +
      'total reads, without the observed number of strains; strains.tsv has the rates of the strains.',
  ];
}

function speciesNote({ kept }: Run, { species }: DiversityOptions): string {
  const dropped = kept[0]?.hyperparameters.detection !== undefined;
  const reads = 'the reads that denoising or a filter dropped';
  if (species === 'table') {
    return `Species that the table lacks are left out${dropped ? `, but ${reads} from its features count` : ''}.`;
  }
  return `Species that the table lacks are counted${dropped ? `, and so are ${reads}` : ''}.`;
}

/** What every result about single groups says of itself. */
export function groupRemarks(run: Run, draws: number, options: DiversityOptions): Remarks {
  const meaning = groupLevels(run.counts).includes('pooled')
    ? `Each figure describes the pooled community of the samples with one ${quote(run.settings.groupBy ?? 'group')}. ` +
      'It is not a class mean, and its interval leaves out the variation between samples.'
    : 'Each figure describes single samples, and its interval the uncertainty left by their reads. ' +
      'For class means, compare the classes with --by.';
  return {
    notes: [
      meaning,
      speciesNote(run, options),
      ...rankNotes(run),
      drawsNote(run, draws, options.draws !== undefined),
    ],
    warnings: [...convergenceWarnings(run), ...poolingWarnings(run.study, run.counts)],
  };
}
