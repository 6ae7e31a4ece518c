import { z } from 'zod';
import { checkRules, positive, TASK_RULES, truth, whole } from '../common/option-rules.js';
import { DEFAULT_SEED } from '../random/stream.js';
import { SPECIES_SETS } from './names.js';
import type { Run } from '../run/types.js';
import { SPECIES_RANKS } from '../table/taxa/names.js';
import type { GroupedCounts } from '../table/types.js';
import { pairCount } from './kernels/rates.js';

export const USUAL_DRAWS = 400;
const FEWEST_DRAWS = 50;

/** The work that the default number of draws may take, counted in draws of a zero cell. */
const WORK_BUDGET = 2.6e8;

const nameError = { error: 'a list of at least one name' };
const names = z.array(z.string(nameError), nameError).min(1, nameError);
const orderError = { error: 'an order from 0 to 1000, or Infinity' };
const order = z.union(
  [z.number().min(0, orderError).max(1000, orderError), z.literal(Infinity)],
  orderError,
);

const PLAN = { draws: whole(2, 100_000), seed: whole(0), ...TASK_RULES };
// `withCompute` checks these three.
const DRAW = { ...PLAN, backend: z.unknown(), adapter: z.unknown(), threads: z.unknown() };
const FILTER = {
  features: z.union([z.literal('all'), names], { error: 'a list of IDs, or "all"' }),
  top: whole(1),
  groups: names,
};
const species = z.enum(SPECIES_SETS, { error: SPECIES_SETS.join(' or ') });
const tree = z.union(
  [
    z.object({ name: z.string(), newick: z.string() }),
    z.object({ name: z.string(), bytes: z.instanceof(Uint8Array) }),
  ],
  { error: 'a file as { name, bytes }, or { name, newick }' },
);
export const taxaRank = z.enum(SPECIES_RANKS, { error: `one of ${SPECIES_RANKS.join(', ')}` });
const hill = z.array(order, { error: 'a list of orders' });

/** What `diversity` shares with `compare`. */
export const MEASURE_RULES = {
  ...DRAW,
  hill,
  species,
  tree,
  richnessDepth: whole(1),
  keepFailed: truth,
};

const RULES = {
  diversity: { ...MEASURE_RULES, beta: truth },
  abundance: { ...DRAW, ...FILTER, species, taxaRank, effort: positive },
  zeros: { effort: positive, limit: whole(1) },
  clusters: { ...PLAN, ...FILTER, examples: whole(0) },
};

export function checkOptions(computation: keyof typeof RULES, options: unknown): void {
  checkRules(RULES[computation], options);
}

/** As many draws as the budget allows at `work` each, in tens, from `FEWEST_DRAWS` to `most`. */
export function affordableDraws(work: number, most = USUAL_DRAWS): number {
  return Math.max(FEWEST_DRAWS, Math.min(most, 10 * Math.floor(WORK_BUDGET / work / 10)));
}

function workPerDraw({ cells, groupNames }: GroupedCounts, distances: boolean): number {
  const species = cells.start.length - 1;
  const pairs = distances ? pairCount(groupNames.length) : 0;
  return species * (groupNames.length + pairs / 40) + 6 * cells.count.length;
}

/** Which draws to make. */
export interface Plan {
  draws: number;
  seed: number;
}

export function planDraws(run: Run, options: Partial<Plan>, distances: boolean): Plan {
  const { draws = affordableDraws(workPerDraw(run.counts, distances)) } = options;
  return { draws, seed: options.seed ?? DEFAULT_SEED };
}
