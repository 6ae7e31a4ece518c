// Two plugins that ship the licences of the packages in a bundle.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** The folders of the bundled packages. Vite's own list leaves out those that workers use. */
const packages = new Set();

export const notePackages = {
  name: 'note-packages',
  renderChunk(_code, { moduleIds }) {
    const folders = moduleIds.map((id) => /^[^\0].*\/node_modules\/(@[^/]+\/)?[^/]+/.exec(id)?.[0]);
    for (const folder of folders) if (folder) packages.add(folder);
  },
};

/** Each licence text once, under the names of the packages that have it. */
function licenceTexts() {
  const owners = new Map();
  for (const folder of [...packages].sort()) {
    const { name, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
    const files = readdirSync(folder).filter((file) => /^(licen[cs]e|notice)/i.test(file));
    const text =
      files.map((file) => readFileSync(join(folder, file), 'utf8')).join('\n') || license;
    owners.set(text, [...(owners.get(text) ?? []), name]);
  }
  return Array.from(owners, ([text, names]) => `== ${names.join(', ')}\n\n${text}\n`).join('\n');
}

export const licences = {
  name: 'licences',
  generateBundle() {
    this.emitFile({ type: 'asset', fileName: 'licenses.txt', source: licenceTexts() });
  },
};
