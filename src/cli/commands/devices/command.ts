import type { Command } from 'commander';
import { InputError } from '../../../common/errors.js';
import { listDevices, type DeviceList } from '../../../device/compute.js';

function describe({ adapters, auto, threads, advice }: DeviceList): string {
  const rows = adapters.map(({ name, api, software, hiddenBy }) => ({
    chosen: name === auto.adapter,
    text:
      `${name}: ${software ? 'software adapter, runs on the processor' : 'graphics card'} (${api})` +
      (hiddenBy ? `; cannot be opened while ${hiddenBy} is visible` : ''),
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

async function run(flags: { json?: boolean; check?: boolean; adapter?: string }): Promise<void> {
  if (flags.adapter !== undefined && !flags.check) throw new InputError('--adapter needs --check.');
  const devices = await listDevices();
  if (!flags.json) console.log(describe(devices));
  const checked = flags.check
    ? await (await import('./action.js')).checkDevices(devices, flags)
    : undefined;
  if (flags.json) console.log(JSON.stringify({ ...devices, ...checked }, null, 2));
  const failed = checked?.checks.filter(({ results }) => results.some(({ problem }) => problem));
  if (failed?.length) {
    const names = failed.map(({ adapter }) => adapter).join(' and ');
    throw new Error(`${names} failed the check. Update the driver, or use --backend cpu.`);
  }
}

export function register(program: Command): void {
  program
    .command('devices')
    .description('list the WebGPU adapters, and say which one `--backend auto` takes')
    .option('--check', "test each adapter's kernels against the CPU's; exit with 1 if one fails")
    .option('--adapter <name>', 'check only the adapter whose name contains this')
    .option('--json', 'print JSON')
    .action(run);
}
