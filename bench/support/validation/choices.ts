// How often `auto` finds a filter or habitats in simulated tables, with and without them.
import { chooseDetection } from '../../../src/fit/auto/detection.js';
import { chooseHabitats } from '../../../src/fit/auto/habitats.js';
import { InputError } from '../../../src/common/errors.js';
import { mean } from '../../../src/numeric/summary.js';
import { Stream } from '../../../src/random/stream.js';
import { simulate, type SimulateOptions } from '../../../src/simulation/simulate.js';
import { markdownTable, rewriteSection } from './pages.js';

const TABLES = 200;
const LEAST_NONE = 0.95;

type Choose = <T>(...values: T[]) => T;

/** From 10 species in one sample to 1,500 in 20, shallow and deep, alike and unequal. */
function varied(pick: Choose, ...alpha0: number[]): SimulateOptions {
  const groups = pick(1, 2, 4, 8, 12, 20);
  const byGroup = (...values: number[]) =>
    Array.from({ length: Math.min(groups, pick(1, 2, 7)) }, () => pick(...values));
  return {
    groups,
    alpha0: pick(...alpha0),
    species: pick(10, 40, 150, 400, 1500),
    alpha: byGroup(0, 0.1, 0.3, 0.5, 0.7, 0.85),
    theta: byGroup(0.1, 0.4, 1.5, 3),
    zeta: byGroup(1, 0.05, 0.002, 0.0002),
  };
}

const PLAIN: Record<string, (pick: Choose) => SimulateOptions> = {
  'Default preset': () => ({}),
  'From the prior': (pick) => ({ fromPrior: true, groups: pick(2, 8, 20) }),
  'Varied designs, α₀ from −1 to 0.7': (pick) => varied(pick, -1, -0.5, 0, 0.3, 0.7),
  'Varied designs, α₀ of −5 or −2': (pick) => varied(pick, -5, -2),
};

const LAYERED: typeof PLAIN = {
  '`--detection cell`': () => ({ detection: 'cell' }),
  '`--detection total`': () => ({ detection: 'total' }),
  '`--groups 12 --habitats 3`': () => ({ groups: 12, habitats: 3 }),
};

/** The shares of tables that get `cell`, `total` and habitats. */
async function shares(design: (pick: Choose) => SimulateOptions): Promise<number[]> {
  const stream = new Stream(1, 0);
  const pick: Choose = (...values) => values[Math.floor(stream.uniform() * values.length)];
  const outcomes: boolean[][] = [];
  for (let seed = 10_000; outcomes.length < TABLES; seed++) {
    const options = { ...design(pick), seed, diversitySpecies: 'table' } as const;
    const drawn = await simulate(options).catch((error: unknown) => {
      // The prior gives some tables with no species, and some of absurd size.
      if (!(error instanceof InputError)) throw error;
    });
    if (!drawn) continue;
    const { cells, sampleIds } = drawn.study.table;
    const { detection } = chooseDetection(cells, sampleIds.length, false);
    const { habitats } = chooseHabitats(cells, sampleIds.length);
    outcomes.push([detection === 'cell', detection === 'total', habitats !== undefined]);
  }
  return outcomes[0].map((_, i) => mean(outcomes.map((outcome) => Number(outcome[i]))));
}

export async function choicesStudy(): Promise<boolean> {
  const rows = [];
  for (const [name, design] of Object.entries({ ...PLAIN, ...LAYERED })) {
    rows.push({ name, found: await shares(design) });
  }
  const table = markdownTable(
    [`${TABLES} tables of`, '`cell`', '`total`', 'Habitats'],
    rows.map(({ name, found }) => [name, ...found.map((share) => `${(100 * share).toFixed(1)}%`)]),
  );
  console.log(table);
  await rewriteSection('choices', table);
  const plain = rows.filter(({ name }) => name in PLAIN);
  const wrong = plain.map(({ found: [cell, total, habitats] }) => Math.max(cell + total, habitats));
  return 1 - mean(wrong) >= LEAST_NONE;
}
