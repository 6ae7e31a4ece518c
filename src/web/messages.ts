// What passes between the page and its worker.
import type { Progress } from '../common/progress.js';
import type { AnalyzeOptions } from '../report/types.js';
import type { Trace } from './live-traces.js';

export type Choices = Pick<
  AnalyzeOptions,
  | 'groupBy'
  | 'by'
  | 'formula'
  | 'keepFailed'
  | 'richnessDepth'
  | 'species'
  | 'subject'
  | 'taxaRank'
  | 'model'
  | 'detection'
  | 'habitat'
  | 'exposure'
  | 'backend'
  | 'chains'
  | 'draws'
  | 'seed'
> & { tree?: File };

/** The state of an analysis under way. */
export interface Update extends Progress {
  secondsLeft?: number;
  traces: Trace[];
}

export interface Outcome {
  /** For the downloads and the folder in the archive. */
  name: string;
  summary: string[];
  /** False if the chains did not converge or a step failed. */
  sound: boolean;
  report: string;
  archive: Blob;
}
