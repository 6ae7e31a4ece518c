import { expect } from 'vitest';
import { readStudy } from '../../src/table/read.js';
import { phibp } from '../support/cli.js';

export const TABLE = 'id\tA\tB\tC\nx\t120\t4\t0\ny\t3\t0\t45\nz\t1\t1\t7\nw\t0\t2\t1\nv\t0\t1\t0\n';
export const METADATA = 'id\tsite\nA\t=north\nB\t=north\nC\tsouth\n';

const file = (name, text) => ({ name, bytes: new TextEncoder().encode(text) });

export function smallStudy(table = TABLE, metadata = METADATA) {
  return readStudy(file('counts.tsv', table), {
    metadata: file('samples.tsv', metadata),
  });
}

/** All of a run that must not depend on how it came about. */
export function outcome({ draws, kept, summary, history, chains, converged }) {
  return { draws, kept, summary, history, chains, converged };
}

/** Runs the command, which must exit with 0. */
export function succeed(...args) {
  const result = phibp(...args);
  expect(result.status, result.stderr).toBe(0);
  return result;
}
