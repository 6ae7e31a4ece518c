// `npm install --global .` runs this in a clone that has no dependencies yet, so it fetches them.
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';

function npm(...args) {
  const local = ['--global=false', '--location=project', '--prefix', process.cwd()];
  execFileSync(process.execPath, [process.env.npm_execpath, ...args, ...local], {
    stdio: 'inherit',
  });
}

if (!existsSync('node_modules/vite')) {
  npm('ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund');
}
npm('run', '--silent', 'build');
