import { selectRows } from '../table/sparse.js';
import type { Habitats, SparseCounts, Study } from '../table/types.js';
import type { SampleCounts } from './samples.js';

export const featureId = (species: number) => `sp${species + 1}`;
export const groupName = (group: number) => `G${group + 1}`;
const className = (group: number) => (group % 2 === 0 ? 'A' : 'B');

/** The rows that hold a read. */
export function seenRows({ start }: SparseCounts): number[] {
  const rows: number[] = [];
  for (let row = 0; row < start.length - 1; row++) if (start[row + 1] > start[row]) rows.push(row);
  return rows;
}

/** There is no file to hash, so the hash is that of the counts. */
async function hashOf({ start, column, count }: SparseCounts): Promise<string> {
  const words = new Uint32Array(start.length + 2 * count.length);
  words.set(start);
  words.set(column, start.length);
  words.set(count, start.length + count.length);
  const digest = new Uint8Array(await crypto.subtle.digest('SHA-256', words));
  return Array.from(digest, (byte) => byte.toString(16).padStart(2, '0')).join('');
}

/** Names the species that were seen, and the samples, as if they had been read from files. */
export async function asStudy(
  name: string,
  drawn: SampleCounts,
  habitats?: Habitats,
): Promise<Study> {
  const { samples } = drawn;
  const rows = seenRows(drawn.cells);
  const cells = selectRows(drawn.cells, rows);
  return {
    table: {
      featureIds: rows.map(featureId),
      sampleIds: samples.map(({ index }) => `S${index + 1}`),
      cells,
    },
    metadata: {
      columns: [
        { name: 'group', values: samples.map(({ group }) => groupName(group)) },
        { name: 'class', values: samples.map(({ group }) => className(group)) },
        {
          name: 'exposure',
          values: samples.map(({ exposure }) => String(Number(exposure.toPrecision(12)))),
        },
        ...(habitats
          ? [
              {
                name: 'habitat',
                values: samples.map(({ group }) => habitats.names[habitats.ofGroup[group]]),
              },
            ]
          : []),
      ],
    },
    source: { name, format: 'simulated', sha256: await hashOf(cells), notes: [] },
    warnings: [],
  };
}
