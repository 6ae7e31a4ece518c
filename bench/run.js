// Bundles bench/NAME.ts and runs it with the remaining arguments: node bench/run.js NAME [ARGS...]
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'vite';

const root = join(import.meta.dirname, '..');
const [name, ...args] = process.argv.slice(2);
const entry = join(root, 'bench', `${name}.ts`);
if (!existsSync(entry)) {
  const names = readdirSync(import.meta.dirname).filter((file) => file.endsWith('.ts'));
  console.error(`Name a study: ${names.map((file) => file.slice(0, -3)).join(', ')}`);
  process.exit(2);
}

const outDir = join(root, '.cache', 'bench', name);
await build({
  root,
  logLevel: 'warn',
  // It reads files beside its own, so it cannot be bundled.
  ssr: { external: ['playwright-core'] },
  build: { outDir, rolldownOptions: { input: { study: entry } } },
});
const study = spawnSync(process.execPath, [join(outDir, 'study.js'), ...args], {
  stdio: 'inherit',
});
process.exit(study.status ?? 1);
