// Fits one half of a table and scores the other, both with their defaults, and gives the ratio of
// the two times: npm run study -- evaluate-speed [TABLE]
import '../src/node.js';
import { readStudyFile } from '../src/node/read-study.js';
import { evaluate } from '../src/evaluation/evaluate.js';
import { split } from '../src/evaluation/split.js';
import { fit } from '../src/fit/fit.js';
import { PLAIN_MODEL } from './support/performance/commands.js';

const path = process.argv[2] ?? '../shared/data/global-patterns.tsv.gz';
const { train, test } = split(await readStudyFile(path));

const start = performance.now();
const run = await fit(train, PLAIN_MODEL);
const fitted = performance.now();
const { draws } = await evaluate(run, test);
const [fitting, scoring] = [fitted - start, performance.now() - fitted].map((ms) => ms / 1000);

console.log(`fit on ${run.adapter}: ${fitting.toFixed(1)} s`);
console.log(`evaluate, ${draws} draws: ${scoring.toFixed(1)} s`);
console.log(`evaluate over fit: ${(scoring / fitting).toFixed(2)} (target: below 1)`);
