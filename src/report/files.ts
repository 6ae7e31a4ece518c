import { comparisonFiles } from '../comparison/files.js';
import { diversityFiles, taxaFiles } from '../posterior/files.js';
import { predictionFiles } from '../forecast/files.js';
import { runFiles, type FileContents } from '../store/codec.js';
import { QUESTIONS_FILE } from '../run/names.js';
import { questionsText } from './questions.js';
import type { Analysis } from './types.js';

export const REPORT_FILE = 'report.html';

/** What an analysis adds to the files of its run. */
export function resultFiles(analysis: Analysis): Record<string, FileContents> {
  const { questions, diversity, comparison, taxa, prediction, report } = analysis;
  return {
    [QUESTIONS_FILE]: questionsText(questions),
    ...(diversity && diversityFiles(diversity)),
    ...(comparison && comparisonFiles(comparison)),
    ...(taxa && taxaFiles(taxa)),
    ...(prediction && predictionFiles(prediction)),
    ...(report !== '' && { [REPORT_FILE]: report }),
  };
}

/** Every file that `phibp analyze` writes, by name. Pieces can be gone through once. */
export function analysisFiles(analysis: Analysis): Record<string, FileContents> {
  return { ...runFiles(analysis.run), ...resultFiles(analysis) };
}
