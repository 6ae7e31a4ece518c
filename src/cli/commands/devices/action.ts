import { release } from 'node:os';
import { version } from '../../../../package.json';
import { chooseAdapter, type DeviceList } from '../../../device/compute.js';
import { checkAdapter, type CheckResult } from './checks.js';

interface Checked {
  adapter: string;
  api: string;
  results: CheckResult[];
}

function describeResult({ name, problem, seconds }: CheckResult): string {
  const line = `  ${problem ? 'FAILED' : 'passed'} ${seconds.toFixed(2).padStart(6)} s  ${name}`;
  return problem ? `${line}\n    ${problem}` : line;
}

/** Checks the named adapter, or every one that can be opened. */
export async function checkDevices(
  devices: DeviceList,
  flags: { adapter?: string; json?: boolean },
) {
  const system = `phibp ${version}, Node ${process.versions.node}, ${process.platform} ${release()} ${process.arch}`;
  const all = devices.adapters.filter(({ hiddenBy }) => !hiddenBy).map(({ name }) => name);
  const checks: Checked[] = [];
  if (!flags.json) console.log(`\n${system}`);
  for (const name of flags.adapter ? [flags.adapter] : all) {
    const adapter = await chooseAdapter({ adapter: name });
    if (!adapter) continue;
    // The name goes first: a driver that crashes takes the process with it.
    if (!flags.json) console.log(`${adapter.name} (${adapter.api})`);
    const results = await checkAdapter(adapter);
    if (!flags.json) console.log(results.map(describeResult).join('\n'));
    checks.push({ adapter: adapter.name, api: adapter.api, results });
  }
  return { system, checks };
}
