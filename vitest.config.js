import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { defineConfig } from 'vitest/config';

const files = readdirSync(join(import.meta.dirname, 'test'), { recursive: true })
  .filter((name) => name.endsWith('.test.ts'))
  .map((name) => `test/${name.replaceAll('\\', '/')}`);

/** Short files that take long. Vitest would start them last, and leave a core idle meanwhile. */
const isLong = (file) =>
  /^test\/(docs|integrations|web|sampler\/validation)\/|\/(reference|derived|variants|commands?)\.test/.test(
    file,
  );

/** Mocks, stand-in platforms and broken devices must not reach other files. */
const needsOwnProcess = (file) =>
  /\bvi\.|setPlatform|\.destroy\(\)/.test(readFileSync(join(import.meta.dirname, file), 'utf8'));

function projectOf(file) {
  if (needsOwnProcess(file)) return 'isolated';
  return isLong(file) ? 'long' : 'short';
}

export default defineConfig({
  test: {
    globalSetup: 'test/support/build.ts',
    maxWorkers: 2,
    // They start in the order of their names. Files that share a process load the sources, fit the
    // cell law's table and compile each kernel once.
    projects: ['isolated', 'long', 'short'].map((name) => ({
      test: {
        name,
        include: files.filter((file) => projectOf(file) === name),
        isolate: name === 'isolated',
        setupFiles: 'test/support/setup.ts',
        // Dawn does not survive worker threads.
        pool: 'forks',
        testTimeout: 300_000,
        hookTimeout: 300_000,
      },
    })),
  },
});
