import type { Checkpoint, KeptDraw } from '../run/types.js';
import { KeptDraws } from './kept.js';
import type { Column, Sampler } from '../sampler/types.js';
import { chainIds } from './settings.js';

function notFinite(what: string, chain: number, draw: number): Error {
  return new Error(
    `The sampler gave a value that is not finite: ${what}, in chain ${chain + 1} at draw ${draw + 1}. ` +
      'If the priors are the defaults, this is a fault in phibp or in the GPU driver; try --backend cpu.',
  );
}

/** Several times quicker than `every`. */
function areFinite(values: Float32Array): boolean {
  for (let i = 0; i < values.length; i++) if (!Number.isFinite(values[i])) return false;
  return true;
}

/** Collects the draws of a sampler. */
export class Recorder {
  readonly rows: Float64Array[];
  readonly kept: KeptDraws;
  readonly names: string[];
  private readonly chains: number;
  private readonly species: number;

  constructor(
    private readonly columns: readonly Column[],
    { settings, counts, rows, kept }: Checkpoint,
  ) {
    this.rows = [...rows];
    this.kept = new KeptDraws(chainIds(settings), settings.keep, kept);
    this.names = columns.map(({ name }) => name);
    this.chains = settings.chains;
    this.species = counts.cells.start.length - 1;
  }

  async record(sampler: Sampler): Promise<void> {
    const row = this.readRow(sampler);
    this.kept.add(await this.readRates(sampler));
    this.rows.push(row);
  }

  /** The present value of every parameter in every chain. */
  readRow(sampler: Sampler): Float64Array {
    const { columns, chains } = this;
    const row = new Float64Array(columns.length * chains);
    for (let chain = 0; chain < chains; chain++) {
      const hyperparameters = sampler.hyperparameters(chain);
      for (let p = 0; p < columns.length; p++) {
        const value = columns[p].read(hyperparameters, sampler, chain);
        if (!Number.isFinite(value)) throw notFinite(columns[p].name, chain, this.rows.length);
        row[p * chains + chain] = value;
      }
    }
    return row;
  }

  private async readRates(sampler: Sampler): Promise<KeptDraw[]> {
    const draw = this.rows.length;
    const wanted = this.kept.wantedChains(draw);
    if (wanted.length === 0) return [];
    const rates = await sampler.logRates(wanted);
    return wanted.map((chain, i) => {
      if (!areFinite(rates[i])) throw notFinite('a species rate', chain, draw);
      // Copies, because a sampler may reuse its arrays and objects.
      const { groups, ...shared } = sampler.hyperparameters(chain);
      const copies = groups.map(({ alpha, theta, zeta }) => ({ alpha, theta, zeta }));
      return {
        chain,
        draw,
        hyperparameters: { ...shared, groups: copies },
        logRates: rates[i].slice(0, this.species),
        ...(rates[i].length > this.species && { logHabitatRates: rates[i].slice(this.species) }),
      };
    });
  }
}
