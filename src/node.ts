// The public API in Node: all of the browser-safe one, with Dawn, worker threads and files.
import { setPlatform } from './device/compute.js';
import { nodePlatform } from './node/platform.js';

setPlatform(nodePlatform);

export * from './index.js';
export { readStudyFile } from './node/read-study.js';
export { fitToFolder, readRun, resumeFolder, writeRun } from './node/run-folder.js';
