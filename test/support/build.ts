import { exec } from 'node:child_process';
import { promisify } from 'node:util';

/** Tests of the command run the built package, as a user does. */
export default async function setup() {
  const build = (part: string) => promisify(exec)(`npm run --silent build:${part}`);
  for (const { stderr } of await Promise.all(['node', 'app'].map(build)))
    process.stderr.write(stderr);
}
