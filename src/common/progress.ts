/** How far a long computation has come. `total` may grow while sampling goes on. */
export interface Progress {
  stage: string;
  done: number;
  total: number;
}

/** Accepted by every long computation. */
export interface TaskOptions {
  onProgress?: (progress: Progress) => void;
  /** Aborting rejects the computation with the signal's reason. */
  signal?: AbortSignal;
}
