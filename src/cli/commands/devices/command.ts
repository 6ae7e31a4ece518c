import type { Command } from 'commander';
import { listDevices, type DeviceList } from '../../../device/compute.js';

function describe({ adapters, auto, threads, advice }: DeviceList): string {
  const rows = adapters.map(({ name, api, software }) => ({
    chosen: name === auto.adapter,
    text: `${name}: ${software ? 'software adapter, runs on the processor' : 'graphics card'} (${api})`,
  }));
  rows.push({
    chosen: auto.backend === 'cpu',
    text: `cpu: JavaScript kernels, ${threads} ${threads === 1 ? 'thread' : 'threads'}`,
  });
  const lines = rows.map(({ chosen, text }) => `${chosen ? '*' : ' '} ${text}`);
  lines.push('', '* is what --backend auto takes. Choose another with --backend or --adapter.');
  if (adapters.length === 0) lines.push('No WebGPU adapter was found.');
  if (advice) lines.push(advice);
  return lines.join('\n');
}

export function register(program: Command): void {
  program
    .command('devices')
    .description('list the WebGPU adapters, and say which one `--backend auto` takes')
    .option('--json', 'print JSON')
    .action(async ({ json }: { json?: boolean }) => {
      const devices = await listDevices();
      console.log(json ? JSON.stringify(devices, null, 2) : describe(devices));
    });
}
