// One short fit with both layers, from the automatic choices to the report.
import { beforeAll, expect, it } from 'vitest';
import { describeChoices } from '../../src/fit/auto/layers.js';
import { fit } from '../../src/fit/fit.js';
import { resume } from '../../src/fit/resume.js';
import { detectionChance } from '../../src/model/detection.js';
import { mean } from '../../src/numeric/summary.js';
import { detectionSection } from '../../src/report/sections/detection.js';
import { habitatSection } from '../../src/report/sections/habitats.js';
import { settingsCommand } from '../../src/report/sections/methods.js';
import type { Results } from '../../src/report/types.js';
import type { Run } from '../../src/run/types.js';
import { simulate } from '../../src/simulation/simulate.js';
import { mergeRuns } from '../../src/store/merge.js';

const BRIEFLY = { chains: 1, warmup: 3, draws: 4, backend: 'cpu', threads: 1 } as const;
const priors = { habitatShape: { mean: -1, sd: 2 } };
let shards: Run[];

beforeAll(async () => {
  const layers = { detection: 'cell', habitats: 2, habitatShape: 0.1 } as const;
  const { study } = await simulate({ ...layers, groups: 6, species: 1200, alpha0: 0 });
  const shard = (index: number, draws: number) =>
    fit(study, { ...BRIEFLY, priors, draws, shard: { index, count: 2 } });
  shards = [await shard(1, 4), await resume(await shard(2, 2), { draws: 4 }), await shard(2, 4)];
});

it('chooses both layers by default, and says why', () => {
  const { settings, counts } = shards[0];
  expect(settings).toMatchObject({ detection: 'cell', habitat: 'auto', model: 'gg', priors });
  expect([...counts.habitats.ofGroup]).toEqual([0, 0, 0, 1, 1, 1]);
  expect(describeChoices(settings).join('\n')).toMatch(
    /cell\. .*small counts.*\n.*2 clusters.*\n.*gg model.*--model flexible/,
  );
  expect(settingsCommand(shards[0])).toMatch(
    /--model gg .*--detection cell --habitat auto .*habitatShape=-1,2/,
  );
});

it('resumes to the draws of an unbroken run, and merges with another shard', () => {
  const [first, resumed, unbroken] = shards;
  expect(resumed.draws).toEqual(unbroken.draws);
  expect(resumed.kept).toEqual(unbroken.kept);
  const merged = mergeRuns([first, resumed]);
  expect(merged.counts.habitats).toEqual(first.counts.habitats);
  expect(merged.kept.at(-1).logHabitatRates).toEqual(resumed.kept.at(-1).logHabitatRates);
});

it('reports the curve, and the habitats beside the column that they follow', () => {
  const results = { run: shards[0], questions: {} } as Results;
  const figure = detectionSection(results).blocks.find((block) => block.kind === 'figure');
  const atTwo = shards[0].kept.map((draw) => detectionChance(draw.hyperparameters.detection, 2));
  expect(figure.data.rows[1].slice(0, 2)).toEqual([2, expect.closeTo(mean(atTwo), 12)]);

  const { blocks } = habitatSection(results);
  expect(blocks[1]).toMatchObject({ text: expect.stringMatching(/"habitat" in 100% .* 40%\)\.$/) });
  expect(blocks.find((block) => block.kind === 'table').data.rows[3]).toEqual(['H2', 'S4', 'H2']);
});
