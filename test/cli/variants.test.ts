import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { effects } from '../../src/effects/effects.js';
import { readStudyFile } from '../../src/node/read-study.js';
import { Stream } from '../../src/random/stream.js';
import { phibp, scratchFolder } from '../support/cli.js';
import { readRecords, sharedFile } from '../support/shared.js';

const folder = scratchFolder();
const at = (...names) => join(folder, ...names);
const SHORT = ['--chains', '2', '--warmup', '20', '--draws', '30'];

function succeeds(...args) {
  const result = phibp(...args);
  expect(result.status, result.stderr).toBe(0);
  return result;
}

function fitSimulation(name, simulateFlags, fitFlags) {
  succeeds('simulate', '--out', at(`${name}.tsv`), ...simulateFlags);
  const input = [at(`${name}.tsv`), '--metadata', at(`${name}-samples.tsv`)];
  return succeeds('fit', ...input, '--out', at(name), '--backend', 'cpu', ...SHORT, ...fitFlags);
}

function reportOf(name) {
  const { stderr } = succeeds('report', at(name), '--backend', 'cpu', '--draws', '20');
  expect(stderr).not.toContain('failed');
  return readFileSync(at(name, 'report.html'), 'utf8');
}

it('an exposure formula goes from simulate to predict, effects and the report', () => {
  const formula = ['--group-by', 'group', '--exposure-formula', '~ lane + log(volume)'];
  const { stdout } = fitSimulation('x', ['--extension', 'exposure', '--species', '30'], formula);
  expect(stdout).toMatch(/log\(volume\): [01]\.\d+ \(95% interval/);
  const terms = readRecords(at('x', 'exposure-effects.tsv')).map(({ term }) => term);
  expect(terms).toEqual(['lane[B]', 'lane[C]', 'log(volume)']);
  expect(readFileSync(at('x', 'draws.csv'), 'utf8')).toMatch(/,beta\[1\],beta\[2\],beta\[3\]\n/);

  const newSpecies = (volume) => {
    succeeds('predict', at('x'), '--covariates', `lane=B,volume=${volume}`);
    const rows = readRecords(at('x', 'prediction.tsv'));
    return Number(rows.find(({ group, quantity }) => !group && quantity === 'new_species').mean);
  };
  expect(newSpecies(2000)).toBeGreaterThan(5 * newSpecies(2));

  // The two classes differ in their rates, and their labels must stay text.
  const labels = readRecords(at('x-samples.tsv')).map(
    (row) => `${row.sample}\t${row.class === 'A' ? '<b>a' : '=<script>b'}\n`,
  );
  writeFileSync(at('labels.tsv'), `sample\t=kind\n${labels.join('')}`);
  const flags = ['--metadata', at('labels.tsv'), '--formula', '~ "=kind"', '--backend', 'cpu'];
  const { stderr, stdout: said } = succeeds('effects', at('x'), ...flags, ...SHORT);
  expect(stderr).toContain('Sampling effects');
  expect(said).toContain("share of a sample's total reads");
  const found = readRecords(at('x', 'effects.tsv')).filter(({ discovery }) => discovery === 'TRUE');
  expect(found[0].term).toBe("'=kind[=<script>b]");
  expect(readRecords(at('x', 'effects-discoveries.tsv'))).toEqual(found);

  const page = reportOf('x');
  for (const title of ['What changes the exposure of a sample', 'The surest effects']) {
    expect(page).toContain(title);
  }
  expect(page).not.toContain('<script>b');

  succeeds('resume', at('x'), '--draws', '32');
  const left = ['effects.tsv', 'report.html'].filter((name) => existsSync(at('x', name)));
  expect(left).toEqual(['effects.tsv']);

  const wrong = phibp('traits', at('x'), '--traits', at('labels.tsv'));
  expect([wrong.status, wrong.stderr]).toEqual([2, expect.stringContaining('--species-rank')]);
});

it('strains go from simulate to traits and the report, and leave with their run', () => {
  const drawn = ['--extension', 'strains', '--species', '80', '--groups', '4'];
  fitSimulation('s', drawn, ['--species-rank', 'genus']);
  expect(readRecords(at('s', 'strains.tsv'))).toHaveLength(readRecords(at('s-fitness.tsv')).length);
  const flags = ['--traits', at('s-traits.tsv'), '--trait', 'growth', ...SHORT];
  succeeds('traits', at('s'), ...flags);
  const slope = readRecords(at('s', 'traits.tsv')).find(({ term }) => term === 'log(fitness)');
  expect(slope).toMatchObject({ trait: 'growth', p_positive: '1' });

  const page = reportOf('s');
  expect(page).toContain('Fitness of the leading strains');
  expect(page).toContain('rises with the fitness of strains');

  succeeds('fit', at('s.tsv'), '--out', at('s'), '--force', '--backend', 'cpu', ...SHORT);
  expect(['strains.tsv', 'traits.json'].filter((name) => existsSync(at('s', name)))).toEqual([]);
});

it.each([
  [['--extension', 'effects', '--alpha0', '0.2'], /effects does not take --alpha0/],
  [['--extension', 'strains', '--coefficients', '1,2'], /needs 3 numbers/],
  [['--share', '0.5'], /need --extension/],
])('simulate refuses %j', (flags, message) => {
  const { status, stderr } = phibp('simulate', '--out', at('refused.tsv'), ...flags);
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
});

describe('on public tables', () => {
  it('the wetland features become strains of genera, and no read is lost', (context) => {
    const table = sharedFile(context, 'data/formats/wetland-otu_table_raw.txt');
    const metadata = sharedFile(context, 'data/formats/wetland-sample_info.csv');
    const flags = ['--metadata', metadata, '--group-by', 'Group', '--species-rank', 'genus'];
    expect(succeeds('fit', table, ...flags, '--out', at('w')).stdout).toContain(
      'The chains converged',
    );
    const strains = readRecords(at('w', 'strains.tsv'));
    expect(new Set(strains.map(({ feature }) => feature)).size).toBe(299);
    expect(strains.reduce((sum, { reads }) => sum + Number(reads), 0)).toBe(464_206);
    expect(strains.some(({ species }) => species === 'Nakamurella')).toBe(true);
  });

  it('body sites differ in many species, and shuffled ones in next to none', async (context) => {
    const study = await readStudyFile(sharedFile(context, 'data/moving-pictures.qza'), {
      metadata: sharedFile(context, 'data/moving-pictures-samples.tsv'),
    });
    const discoveries = async (formula) => {
      const result = await effects({ study }, { formula, minSamples: 5, draws: 150, thin: 1 });
      return result.effects.filter(({ discovery }) => discovery).length;
    };
    const stream = new Stream(1, 0);
    const sites = study.metadata.columns.find(({ name }) => name === 'BodySite').values;
    const keyed = sites.map((site) => [stream.uniform(), site]).sort(([a], [b]) => a - b);
    study.metadata.columns.push({ name: 'shuffled', values: keyed.map(([, site]) => site) });
    expect(await discoveries('~ BodySite')).toBeGreaterThan(150);
    expect(await discoveries('~ shuffled')).toBeLessThan(5);
  });
});
