import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../src/common/errors.js';
import { simulate } from '../../src/simulation/simulate.js';
import { readStudyFile } from '../../src/node/read-study.js';
import { mean, variance } from '../../src/numeric/summary.js';
import { measureDiversity } from '../../src/simulation/diversity.js';
import { groupCounts } from '../../src/table/groups.js';
import { columnSums } from '../../src/table/sparse.js';
import { phibp, scratchFolder } from '../support/cli.js';
import { readRecords } from '../support/shared.js';

const total = (values: ArrayLike<number>) => mean(values) * values.length;

describe('simulate', () => {
  it('makes the same table from one seed, whatever else is asked for', async () => {
    const plain = await simulate({ seed: 5 });
    const full = await simulate({ seed: 5, latent: true, priorDiversity: 2 });
    expect(full.study).toEqual(plain.study);
    expect(full.truth).toEqual(plain.truth);
    expect((await simulate({ seed: 6 })).study.source.sha256).not.toBe(plain.study.source.sha256);
  });

  it("follows the paper's design, and keeps the exposure of empty samples", async () => {
    const { study, test, counts, truth } = await simulate({ preset: 'paper' });
    const [odd, even] = [
      { alpha: 0.6, theta: 2, zeta: 1 },
      { alpha: 0.3, theta: 1, zeta: 1 },
    ];
    expect(truth.hyperparameters).toEqual({
      alpha0: 0.7,
      theta0: 5,
      groups: [odd, even, odd, even],
    });
    const exposures = [...counts.exposure, ...truth.testExposure];
    for (const samples of exposures) expect(Math.abs(samples - 1000)).toBeLessThan(150);
    expect(new Set(exposures).size).toBeGreaterThan(4);
    expect(study.table.sampleIds.length).toBeLessThan(total(counts.exposure));
    expect(study.warnings[0]).toMatch(/drew no reads/);

    const options = { groupBy: 'group', exposure: 'exposure' };
    const regrouped = groupCounts(study, options);
    expect(regrouped.cells).toEqual(counts.cells);
    regrouped.exposure.forEach((sum, j) => expect(sum).toBeCloseTo(counts.exposure[j], 6));
    groupCounts(test, options).exposure.forEach((sum, j) => {
      expect(sum).toBeCloseTo(truth.testExposure[j], 6);
    });
    const known = new Set(study.table.sampleIds);
    expect(test.table.sampleIds.every((id) => known.has(id))).toBe(true);
  });

  it('has clusters that add up to the table and the test table', async () => {
    const { study, test, latent } = await simulate({ species: 50, testEffort: 2, latent: true });
    const reads = columnSums(study.table.cells, 8)[0] + columnSums(test.table.cells, 8)[0];
    const inFirst = latent.clusters.filter(({ group }) => group === 'G1');
    expect(inFirst.reduce((sum, cluster) => sum + cluster.reads, 0)).toBe(reads);
  });

  it('measures diversity as the paper defines it', () => {
    const values = measureDiversity({
      logLocalRates: [Float64Array.of(1, 1), Float64Array.of(6, 2)].map((rates) =>
        rates.map(Math.log),
      ),
    });
    const entropy = -0.75 * Math.log(0.75) - 0.25 * Math.log(0.25);
    const expected = [Math.log(2), entropy, 0.25, 0.6].map((value) => expect.closeTo(value, 12));
    expect(values.map(({ value }) => value)).toEqual(expected);
  });

  it('gives as prior diversity the law of the true diversity', async () => {
    const options = { groups: 2, species: 30, zeta: 0.1 };
    const studies = 200;
    const { priorDiversity } = await simulate({ ...options, priorDiversity: studies });
    const truths = [];
    for (let seed = 0; seed < studies; seed++) {
      truths.push((await simulate({ ...options, seed })).truth.diversity);
    }
    expect(priorDiversity).toHaveLength(4);
    priorDiversity.forEach((row, i) => {
      const values = truths.map((truth) => truth[i].value);
      const error = Math.sqrt((variance(values) + row.sd ** 2) / studies);
      expect(Math.abs(row.mean - mean(values))).toBeLessThan(4.4 * error);
    });
  });

  it.each([
    [{ theta0: 1e9 }, /species; the limit/],
    [{ species: 1e6, groups: 20_000, alpha0: -1 }, /non-zero cells/],
    [{ exposure: 1e30, alpha0: -1 }, /latent clusters/],
    [{ zeta: 1e-30, model: 'gamma' }, /reads; the limit/],
    [{ theta: 1e308, exposure: 1e300 }, /countless/],
    [{ groups: 1e6, samples: 1e6 }, /samples; the limit/],
    [{ species: 1e6, groups: 20, latent: true }, /--latent/],
    [{ priorDiversity: 1e7 }, /--prior-diversity/],
    [{ species: 1e-9 }, /no species/],
    [{ alpha: [0.2, 1] }, /"alpha.1" must be a number from 0 to 0.99/],
    [{ theta: [] }, /"theta"/],
    [{ groups: 2, zeta: [1, 2, 3] }, /3 values for 2 groups/],
    [{ model: 'gamma', alpha0: 0.5 }, /every alpha is 0/],
    [{ model: 'gg', alpha0: -1 }, /flexible/],
    [{ species: 10, theta0: 1 }, /only one/],
    [{ detectionSlope: 2 }, /needs --detection/],
    [{ detection: 'cell', samples: 2 }, /one sample in each group/],
    [{ habitatShape: 2 }, /needs --habitats/],
    [{ habitats: 9 }, /8 groups cannot fill 9/],
    [{ specie: 10 }, /no option "specie"/],
  ])('refuses %j', async (options, message) => {
    const refusal = simulate(options);
    await expect(refusal).rejects.toThrow(message);
    await expect(refusal).rejects.toBeInstanceOf(InputError);
  });
});

describe('phibp simulate', () => {
  const folder = scratchFolder();

  it('writes files that read back as the study, and replaces its own earlier ones', async () => {
    const stem = join(folder, 'study');
    const more = ['--latent', '--prior-diversity', '3', '--test-effort', '1'];
    expect(phibp('simulate', '--out', `${stem}.tsv`, ...more).status).toBe(0);
    expect(readRecords(`${stem}-prior-diversity.tsv`)).toHaveLength(8 + 8 * 7);
    expect(readRecords(`${stem}-rates.tsv`)[0]).toMatchObject({ feature: 'sp1', group: 'G1' });
    expect(Number(readRecords(`${stem}-clusters.tsv`)[0].reads)).toBeGreaterThan(0);
    expect(existsSync(`${stem}-test.tsv`)).toBe(true);

    const flags = ['--groups', '3', '--samples', '2', '--alpha0', '-0.5', '--alpha', '0.1,0.2'];
    expect(phibp('simulate', '--out', `${stem}.tsv`, ...flags).status).toBe(0);
    expect(existsSync(`${stem}-test.tsv`)).toBe(false);
    const { study } = await simulate({ groups: 3, samples: 2, alpha0: -0.5, alpha: [0.1, 0.2] });
    const read = await readStudyFile(`${stem}.tsv`, { metadata: `${stem}-samples.tsv` });
    expect(read.metadata).toEqual(study.metadata);
    expect(columnSums(read.table.cells, 6)).toEqual(columnSums(study.table.cells, 6));
    const truth = JSON.parse(readFileSync(`${stem}-truth.json`, 'utf8'));
    expect(truth.alpha0).toBe(-0.5);
    expect(truth.groups[2]).toMatchObject({ group: 'G3', alpha: 0.1, exposure: 2 });
  });

  it("leaves a user's table alone unless forced", () => {
    const path = join(folder, 'mine.tsv');
    writeFileSync(path, 'precious');
    expect(phibp('simulate', '--out', path)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('--force'),
    });
    expect(readFileSync(path, 'utf8')).toBe('precious');
    expect(phibp('simulate', '--out', path, '--force').status).toBe(0);
  });

  it('refuses an absurd size and another format without writing', () => {
    const path = join(folder, 'huge.tsv');
    expect(phibp('simulate', '--out', path, '--theta0', '1e12').status).toBe(2);
    const wide = phibp(
      'simulate',
      '--out',
      path,
      '--species',
      '1e6',
      '--groups',
      '2000',
      '--theta',
      '0.001',
    );
    expect(wide.stderr).toMatch(/^error: 1000000 species by 2000 samples/);
    expect(existsSync(path)).toBe(false);
    expect(phibp('simulate', '--out', join(folder, 'a.csv')).stderr).toMatch(/ends in .tsv/);
  });
});
