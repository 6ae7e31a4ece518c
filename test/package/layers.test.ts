import { spawnSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { scratchFolder } from '../support/cli.js';
import { ROOT } from '../support/markdown.js';

const scratch = scratchFolder();

it('refuses an import that points up or sideways, a circle of types, and a folder without a layer', () => {
  const imports = {
    'fit/a': 'model/b',
    'model/b': 'table/c',
    'table/c': 'run/d',
    'run/d': 'device/e',
    'device/e': 'device/f',
    'device/f': 'device/e',
    'extras/g': 'table/c',
  };
  for (const [from, to] of Object.entries(imports)) {
    const path = join(scratch, 'src', `${from}.ts`);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, `import type { T as U } from '../${to}.js';\nexport type T = U[];\n`);
  }
  const config = ['--config', join(ROOT, '.dependency-cruiser.js')];
  const { status, stdout } = spawnSync(
    join(ROOT, 'node_modules/.bin/depcruise'),
    [...config, 'src'],
    {
      cwd: scratch,
      encoding: 'utf8',
      env: { ...process.env, NO_COLOR: '1' },
    },
  );
  expect(stdout.match(/error \S+: \S+/g).sort()).toEqual([
    'error folder-has-a-layer: src/extras/g.ts',
    'error imports-point-down: src/run/d.ts',
    'error imports-point-down: src/table/c.ts',
    'error no-circle: src/device/e.ts',
  ]);
  expect(status).not.toBe(0);
});
