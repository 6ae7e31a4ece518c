import { describe, expect, it } from 'vitest';
import { InputError } from '../../src/common/errors.js';
import { clusterGroups } from '../../src/fit/auto/clusters.js';
import { naturalCut, silhouette } from '../../src/fit/auto/cuts.js';
import { chooseDetection } from '../../src/fit/auto/detection.js';
import { chooseHabitats } from '../../src/fit/auto/habitats.js';
import { chooseLayers } from '../../src/fit/auto/layers.js';
import { pairIndex, wardTree } from '../../src/fit/auto/ward.js';
import type { FitOptions } from '../../src/fit/options.js';
import { problemSettings } from '../../src/fit/settings.js';
import { readStudyFile } from '../../src/node/read-study.js';
import { mean } from '../../src/numeric/summary.js';
import { Stream } from '../../src/random/stream.js';
import { simulate, type SimulateOptions } from '../../src/simulation/simulate.js';
import { groupCounts } from '../../src/table/groups.js';
import type { Study } from '../../src/table/types.js';
import { sharedFile } from '../support/shared.js';

const draw = async (options: SimulateOptions) =>
  (await simulate({ diversitySpecies: 'table', ...options })).study;
const detectionOf = ({ table }: Study) =>
  chooseDetection(table.cells, table.sampleIds.length, false).detection;
const habitatsOf = ({ table }: Study) =>
  chooseHabitats(table.cells, table.sampleIds.length).habitats;

describe('the choice of detection', () => {
  it.for([
    ['denoised/mouse-010.tsv.gz', 'cell'],
    ['denoised/human-010.tsv.gz', 'cell'],
    ['moving-pictures.qza', 'cell'],
    ['ibd.qza', 'cell'],
    ['denoised/mouse-pooled-050.tsv.gz', 'total'],
    ['formats/easyamplicon-otutab.txt', 'total'],
    ['mbqc.tsv', 'none'],
    ['bci.tsv', 'none'],
  ])('on %s is %s', async ([name, expected], context) => {
    expect(detectionOf(await readStudyFile(sharedFile(context, `data/${name}`)))).toBe(expected);
  });

  it.each(['cell', 'total'] as const)('finds a simulated %s filter', async (detection) => {
    expect(detectionOf(await draw({ detection }))).toBe(detection);
    // So sparse that the loss of rare species also shows among the samples' counts.
    const sparse = { alpha0: 0.8, species: 3000, groups: 4, alpha: 0.4 };
    const noSingletons = { detectionFloor: 0, detectionMidpoint: -3 };
    expect(detectionOf(await draw({ detection, ...sparse, ...noSingletons }))).toBe(detection);
  });
});

it('finds neither a filter nor habitats in plain tables, however small, deep or uneven', async () => {
  const uneven = { alpha: [0.05, 0.8, 0.4], theta: [3, 0.3], zeta: [0.5, 0.003, 0.03] };
  const studies = [];
  for (let seed = 0; seed < 60; seed++) {
    const size = { species: [15, 60, 200][seed % 3], groups: [3, 6, 9, 16][seed % 4] };
    studies.push(
      await draw({ seed, alpha0: [-2, -0.5, 0, 0.3, 0.7][seed % 5], ...size, ...uneven }),
    );
  }
  expect(mean(studies.map((study) => Number(detectionOf(study) === 'none')))).toBeGreaterThan(0.95);
  expect(mean(studies.map((study) => Number(!habitatsOf(study))))).toBeGreaterThan(0.95);
});

function distancesOf(points: number[]) {
  const squared = new Float32Array((points.length * (points.length - 1)) / 2);
  points.forEach((x, i) =>
    points.slice(0, i).forEach((y, j) => (squared[pairIndex(i, j)] = (x - y) ** 2)),
  );
  return { size: points.length, squared };
}

describe('the choice of habitats', () => {
  it('finds the simulated habitats, in the tree or beside it', async () => {
    const study = await draw({ groups: 24, habitats: 3, habitatShape: 0.1, theta: 10, zeta: 0.3 });
    const truth = Uint32Array.from({ length: 24 }, (_, j) => Math.floor(j / 8));
    expect(habitatsOf(study).ofGroup).toEqual(truth);
    expect(clusterGroups(study.table.cells, 24, naturalCut, 12)).toEqual(truth);
  });

  it.each([
    [36, 1.5, 2],
    [36, 1.1, 10],
    [12, 1.1, 4],
    [144, 1.1, 12],
  ])('cuts %i samples in two sets, %f times as far apart, into %i', (size, apart, habitats) => {
    const distances = distancesOf(Array.from({ length: size }, (_, i) => i % 2));
    distances.squared = distances.squared.map((differ) => (differ ? apart ** 2 : 1));
    expect(new Set(naturalCut(wardTree(distances), distances)).size).toBe(habitats);
  });

  it('gives the silhouette that is worked out by hand', () => {
    const each = [(5 - 1) / 5, (4 - 1) / 4, (3.5 - 2) / 3.5, (5.5 - 2) / 5.5, 0];
    expect(silhouette(distancesOf([0, 1, 4, 6, 20]), [1, 1, 2, 2, 4])).toBeCloseTo(mean(each), 6);
  });

  it('makes the merges that add least to the sum of squares', () => {
    const stream = new Stream(1, 0);
    const points = Array.from({ length: 30 }, () => stream.uniform());
    // On a line only neighbours merge.
    const runs = points.toSorted((a, b) => a - b).map((x) => [x]);
    const cost = (a: number[], b: number[]) =>
      (mean(a) - mean(b)) ** 2 / (1 / a.length + 1 / b.length);
    while (runs.length > 2) {
      const costs = runs.slice(1).map((run, i) => cost(runs[i], run));
      const i = costs.indexOf(Math.min(...costs));
      runs.splice(i, 2, [...runs[i], ...runs[i + 1]]);
      const labels = wardTree(distancesOf(points))(runs.length);
      expect(new Set(labels).size).toBe(runs.length);
      for (const run of runs)
        expect(new Set(run.map((x) => labels[points.indexOf(x)])).size).toBe(1);
    }
  });
});

describe('the options', async () => {
  const study = await draw({ detection: 'cell', groups: 12, habitats: 3, habitatShape: 0.1 });
  const each = (valueOf: (sample: number) => string) =>
    study.table.sampleIds.map((_, i) => valueOf(i));
  study.metadata.columns.push(
    { name: 'same', values: each(() => 'x') },
    { name: 'gaps', values: each((i) => (i ? String(i % 2) : '')) },
    { name: 'pair', values: each((i) => String(i >> 1)) },
  );
  const choose = (options: FitOptions) => chooseLayers(study, groupCounts(study, options), options);
  const auto = { detection: 'auto', habitat: 'auto' } as const;

  it.each<[FitOptions, string, string]>([
    [auto, 'cell', 'auto'],
    [{ model: 'gg' }, 'none', 'none'],
    [{ model: 'gamma', detection: 'auto' }, 'cell', 'none'],
    [{ sampler: 'gibbs' }, 'none', 'none'],
    [{ ...auto, sampler: 'gibbs' }, 'none', 'none'],
    [{ ...auto, speciesRank: 'genus' }, 'none', 'none'],
    [{ ...auto, groupBy: 'class' }, 'total', 'none'],
    [{ detection: 'cell', groupBy: 'group', habitat: 'class' }, 'cell', 'class'],
  ])('%j give %s and %s', (options, detection, habitat) => {
    const { layers, counts } = choose(options);
    expect(layers).toMatchObject({ detection, habitat });
    expect(Boolean(counts.habitats)).toBe(habitat !== 'none');
    expect(Boolean(layers.reasons?.detection)).toBe(options.detection === 'auto');
    const { priors } = problemSettings(layers);
    expect('detectionSlope' in priors).toBe(detection !== 'none');
    expect('habitatShape' in priors).toBe(habitat !== 'none');
  });

  it.each<[FitOptions, string]>([
    [{}, 'gg'],
    [{ detection: 'total' }, 'gg'],
    [{ detection: 'none' }, 'flexible'],
    [{ sampler: 'gibbs' }, 'flexible'],
    [{ model: 'flexible' }, 'flexible'],
    [{ priors: { alpha0: { mean: -1, sd: 1 } } }, 'flexible'],
    [{ model: 'gamma', detection: 'cell' }, 'gamma'],
  ])('%j give the model %s', (options, model) => {
    const { layers } = choose(options);
    expect(layers.model).toBe(model);
    expect(Boolean(layers.reasons?.model)).toBe(model === 'gg');
  });

  it("give pooled groups their samples' habitat", () => {
    expect(choose({ groupBy: 'pair', habitat: 'habitat' }).counts.habitats).toEqual({
      names: ['H1', 'H2', 'H3'],
      ofGroup: Uint32Array.of(0, 0, 1, 1, 2, 2),
    });
  });

  it.each<[FitOptions, RegExp]>([
    [{ detection: 'cell', groupBy: 'pair' }, /--group-by adds up/],
    [{ detection: 'total', sampler: 'gibbs' }, /--detection total .* --sampler gibbs/],
    [{ habitat: 'class', speciesRank: 'genus' }, /--habitat class .* --species-rank/],
    [{ habitat: 'class', groupBy: 'pair' }, /into "0" have both "A" and "B"/],
    [{ habitat: 'same' }, /every sample has "x"/],
    [{ habitat: 'gaps' }, /no value for 1 sample/],
    [{ habitat: 'site' }, /no column "site"/],
  ])('%j are refused', (options, message) => {
    expect(() => choose(options)).toThrow(message);
    expect(() => choose(options)).toThrow(InputError);
  });
});
