import { defineConfig } from 'vite';
import { CONTENT_POLICY } from './src/web/policy.ts';
import { licences, notePackages } from './vite.licences.js';

/** Puts the policy in the page too, for hosts other than `phibp serve`. */
const contentPolicy = {
  name: 'content-policy',
  apply: 'build',
  transformIndexHtml: () => [
    { tag: 'meta', attrs: { 'http-equiv': 'Content-Security-Policy', content: CONTENT_POLICY } },
  ],
};

const checks = { ineffectiveDynamicImport: false, pluginTimings: false };

// The browser app: static files in one flat folder, which work from any path of any host.
export default defineConfig({
  root: 'src/web',
  base: './',
  plugins: [contentPolicy, notePackages, licences],
  worker: { format: 'es', plugins: () => [notePackages], rolldownOptions: { checks } },
  build: {
    outDir: '../../dist/app',
    emptyOutDir: true,
    assetsDir: '',
    rolldownOptions: { checks },
    modulePreload: { polyfill: false },
    // The HDF5 reader, which loads only for BIOM 2 files, is one chunk of several megabytes.
    chunkSizeWarningLimit: 8000,
  },
});
