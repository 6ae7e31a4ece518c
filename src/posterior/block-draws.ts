// Turns the model's draws of dropped reads and habitat rates into what the kernels take.
import type { Community } from '../model/community.js';
import { droppedCellDrawer, type DroppedCell } from '../model/dropped-reads.js';
import type { Stream } from '../random/stream.js';
import type { Block, BlockDraw } from './kernels/rates.js';

/** Collects a block's rows in order. */
export class BlockDrawBuilder {
  private readonly dropped = { start: [0], column: [] as number[], count: [] as number[] };
  private readonly rates = { start: [0], habitat: [] as number[], logRate: [] as number[] };
  /** The last row that gave each habitat a rate. */
  private readonly latest: Int32Array;

  constructor(private readonly community: Community) {
    this.latest = new Int32Array(community.kappas.length).fill(-1);
  }

  /** `species` is the row's place in the table, if it has one. */
  addRow(cells: readonly DroppedCell[], species?: number): void {
    const { layout, logRates } = this.community;
    const { start, habitat } = layout.populations;
    if (species !== undefined) {
      for (let at = start[species]; at < start[species + 1]; at++) {
        this.addRate(habitat[at], logRates[at]);
      }
    }
    for (const { group, count, logRate } of cells) {
      this.dropped.column.push(group);
      this.dropped.count.push(count);
      this.addRate(layout.habitatOf[group], logRate);
    }
    this.dropped.start.push(this.dropped.column.length);
    this.rates.start.push(this.rates.habitat.length);
  }

  build(): BlockDraw {
    const { dropped, rates } = this;
    return {
      dropped: {
        start: new Uint32Array(dropped.start),
        column: new Uint32Array(dropped.column),
        count: new Uint32Array(dropped.count),
      },
      givenRates: {
        start: new Uint32Array(rates.start),
        habitat: new Uint32Array(rates.habitat),
        logRate: new Float32Array(rates.logRate),
      },
    };
  }

  private addRate(habitat: number, logRate: number): void {
    const row = this.rates.start.length;
    if (this.latest[habitat] === row) return;
    this.latest[habitat] = row;
    this.rates.habitat.push(habitat);
    this.rates.logRate.push(logRate);
  }
}

/** Where no zero hides reads, a block has only its populations' rates. */
function withoutDropped({ layout, logRates }: Community, features: Uint32Array): BlockDraw {
  const all = layout.populations;
  const start = new Uint32Array(features.length + 1);
  features.forEach((l, row) => (start[row + 1] = start[row] + all.start[l + 1] - all.start[l]));
  const habitat = new Uint32Array(start[features.length]);
  const logRate = new Float32Array(habitat.length);
  for (let row = 0, to = 0; row < features.length; row++) {
    for (let at = all.start[features[row]]; to < start[row + 1]; at++, to++) {
      habitat[to] = all.habitat[at];
      logRate[to] = logRates[at];
    }
  }
  const none = new Uint32Array();
  const dropped = { start: new Uint32Array(start.length), column: none, count: none };
  return { dropped, givenRates: { start, habitat, logRate } };
}

/** A species' dropped cells are the same in whichever block it lies. */
export function drawBlock(
  stream: Stream,
  community: Community,
  { features }: Pick<Block, 'features'>,
): BlockDraw {
  if (!community.hidesCells) return withoutDropped(community, features);
  const drawDropped = droppedCellDrawer(stream, community);
  const builder = new BlockDrawBuilder(community);
  for (const species of features) {
    stream.seek(species);
    builder.addRow(drawDropped(species), species);
  }
  return builder.build();
}
