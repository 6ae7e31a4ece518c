import { chmodSync, existsSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { defineConfig } from 'vite';
import manifest from './package.json' with { type: 'json' };
import { licences, notePackages } from './vite.licences.js';

/** Removes the last build's modules, and leaves the app and the types in their folders. */
const removeOldModules = {
  name: 'remove-old-modules',
  renderStart({ dir }) {
    const names = existsSync(dir) ? readdirSync(dir) : [];
    for (const name of names) if (name.endsWith('.js')) rmSync(join(dir, name));
  },
};

/** A global install links to the clone's cli.js, and npm sets its mode only then. */
const keepCommandExecutable = {
  name: 'keep-command-executable',
  writeBundle({ dir }, bundle) {
    if ('cli.js' in bundle) chmodSync(join(dir, 'cli.js'), 0o755);
  },
};

/** Native, rarely loaded, or different in a browser. */
const EXTERNAL = Object.keys({ ...manifest.dependencies, ...manifest.optionalDependencies });

// The library, the command and the CPU worker. Every dynamic import becomes a chunk of its own, so
// a command loads only what it uses. Libraries under devDependencies are bundled, which spares Node
// the search for their hundreds of files.
export default defineConfig({
  plugins: [removeOldModules, keepCommandExecutable, notePackages, licences],
  ssr: { noExternal: true, external: EXTERNAL },
  build: {
    emptyOutDir: false,
    ssr: true,
    target: 'node20',
    minify: false,
    rolldownOptions: {
      input: {
        index: 'src/index.ts',
        node: 'src/node.ts',
        cli: 'src/cli/main.ts',
        'cpu-worker': 'src/node/cpu-worker.ts',
      },
      output: {
        // The compiler folds a `const` into hot loops, and not the `var` that would replace it.
        topLevelVar: false,
        chunkFileNames: '[name]-[hash].js',
        postBanner: ({ fileName }) => (fileName === 'cli.js' ? '#!/usr/bin/env node' : ''),
      },
    },
  },
});
