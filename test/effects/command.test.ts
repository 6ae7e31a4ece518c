import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, vi } from 'vitest';
import { runEffects } from '../../src/cli/commands/effects/action.js';
import { fit } from '../../src/fit/fit.js';
import { writeRun } from '../../src/node/run-folder.js';
import { createStudy } from '../../src/table/create.js';
import { scratchFolder } from '../support/cli.js';

const folder = join(scratchFolder(), 'run');
const QUICK = { backend: 'cpu', chains: 1, warmup: 2, draws: 4 };

it("takes the run's subject column unless it is told otherwise", async () => {
  const counts = [1, 2, 3].map((l) => Array.from({ length: 12 }, (_, i) => 1 + ((i * l) % 7)));
  const metadata = {
    diet: [...'abababababab'],
    who: [...'ppqqrrssttuu'],
    pen: [...'xxxxyyyyzzzz'],
  };
  const study = createStudy({ counts, metadata });
  await writeRun(folder, await fit(study, { ...QUICK, detection: 'none', habitat: 'none' }));
  writeFileSync(join(folder, 'analysis.json'), '{ "subject": "who" }');
  vi.spyOn(console, 'log').mockImplementation(() => {});
  vi.spyOn(process.stderr, 'write').mockImplementation(() => true);
  const subjectOf = async (formula, subject) => {
    await runEffects(folder, { ...QUICK, formula, subject });
    return JSON.parse(readFileSync(join(folder, 'effects.json'), 'utf8')).settings.subject;
  };
  expect(await subjectOf('~ diet')).toBe('who');
  expect(await subjectOf('~ diet', 'pen')).toBe('pen');
  expect(await subjectOf('~ diet + (1 | pen)')).toBe('pen');
  expect(await subjectOf('~ diet', false)).toBeUndefined();
  expect(await subjectOf('~ diet + who')).toBeUndefined();
});
