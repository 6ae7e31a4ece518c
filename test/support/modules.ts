import { spawnSync } from 'node:child_process';
import { CLI } from './cli.js';

const asModule = (code: string) => `data:text/javascript,${encodeURIComponent(code)}`;

/**
 * Runs the built command in a Node where importing any of `packages` fails, and so does a chunk
 * that holds one: the bundler heads each module with its path.
 */
export function phibpWithout(packages: string[], ...args: string[]) {
  const hooks = `const packages = ${JSON.stringify(packages)};
  export function resolve(name, context, next) {
    const missing = packages.some((p) => name === p || name.startsWith(p + '/'));
    if (missing) throw new Error(name + ' cannot be loaded');
    return next(name, context);
  }
  export async function load(url, context, next) {
    const loaded = await next(url, context);
    const text = url.includes('/node_modules/') ? '' : String(loaded.source);
    const held = packages.find((p) => text.includes('node_modules/' + p + '/'));
    if (held) throw new Error(held + ' cannot be loaded');
    return loaded;
  }`;
  const register = `import { register } from 'node:module'; register(${JSON.stringify(asModule(hooks))});`;
  return spawnSync(process.execPath, ['--import', asModule(register), CLI, ...args], {
    encoding: 'utf8',
  });
}
