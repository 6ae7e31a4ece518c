import type { Command } from 'commander';
import { wholeNumber } from '../../arguments.js';

export function register(program: Command): void {
  program
    .command('serve')
    .description('serve the browser app, to this computer only')
    .option('--port <n>', 'port (default: 8417, or any free one)', wholeNumber(0, 65535))
    .action(async ({ port }: { port?: number }) => {
      const { serveApp } = await import('../../../node/serve.js');
      console.log(await serveApp(port));
      console.error('Open this address in a browser. Press Ctrl+C to stop.');
    });
}
