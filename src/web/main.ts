// The page: reads the files whenever they change, and runs the analysis on request.
import { proxy } from 'comlink';
import type { Study } from '../table/types.js';
import { inWorker } from './background.js';
import { offerChoices, prepareChoices, readChoices } from './choices.js';
import { byId, filledFields, messageOf } from './dom.js';
import { FilePicker } from './file-picker.js';
import { describeStudy } from './reading.js';
import { hasUnsavedRun, showResults } from './results.js';
import { showUpdate, startProgress } from './running.js';

const table = new FilePicker('table', readFiles);
const metadata = new FilePicker('metadata', readFiles);
const taxonomy = new FilePicker('taxonomy', readFiles);
// The tree is read when the analysis starts, before the fit.
const tree = new FilePicker('tree', () => (byId('run-error').textContent = ''));
const readingForm = byId<HTMLFormElement>('reading-form');

let study: Study | undefined;
let reading = new AbortController();
let running: AbortController | undefined;

function setStudy(next: Study | undefined): void {
  study = next;
  byId('reading').hidden = byId('analysis').hidden = !study;
  for (const id of ['read-error', 'read-status', 'run-error', 'run-status']) {
    byId(id).textContent = '';
  }
  if (!study) return;
  byId('reading-body').replaceChildren(...describeStudy(study));
  offerChoices(study);
  openCures(study.warnings.join());
}

/** If the cure is one of the options for reading, they are opened. */
function openCures(message: string): void {
  const flags = Array.from(readingForm.querySelectorAll('code'), (code) => code.textContent);
  byId<HTMLDetailsElement>('reading-options').open ||= flags.some((flag) => message.includes(flag));
}

function showReadError(message: string): void {
  byId('read-status').textContent = '';
  byId('read-error').textContent = message;
  openCures(message);
}

/** A later change of the files overtakes a reading that is still under way. */
async function load(name: string, get: (signal: AbortSignal) => Promise<Study>): Promise<void> {
  reading.abort();
  const { signal } = (reading = new AbortController());
  setStudy(undefined);
  byId('read-status').textContent = `Reading ${name}…`;
  try {
    setStudy(await get(signal));
  } catch (error) {
    if (signal.aborted) return;
    showReadError(messageOf(error));
  }
}

const listed = (text?: string) =>
  text
    ?.split(',')
    .map((item) => item.trim())
    .filter(Boolean);

function readFiles(): void {
  const { file } = table;
  byId('reading-options').hidden = !file;
  if (!file) {
    reading.abort();
    readingForm.reset();
    setStudy(undefined);
    return;
  }
  const { where, leaveOut, excludeTaxa, minDepth, ...fields } = filledFields(readingForm);
  const files = { metadata: metadata.file, taxonomy: taxonomy.file };
  const options = {
    ...fields,
    ...files,
    where: where ? [where] : undefined,
    leaveOut: listed(leaveOut),
    excludeTaxa: listed(excludeTaxa),
    minDepth: minDepth ? Number(minDepth) : undefined,
  };
  void load(file.name, (signal) => inWorker(signal, (jobs) => jobs.read(file, options)));
}

function loadExample(): void {
  for (const picker of [table, metadata, taxonomy, tree]) picker.hold(undefined);
  readFiles();
  void load('the example', (signal) => inWorker(signal, (jobs) => jobs.example()));
}

function setRunning(controller: AbortController | undefined): void {
  running = controller;
  byId<HTMLFieldSetElement>('files').disabled = running !== undefined;
  byId<HTMLFieldSetElement>('choice-fields').disabled = running !== undefined;
  byId('running').hidden = !running;
}

async function analyse(chosen: Study): Promise<void> {
  const choices = { ...readChoices(), tree: tree.file };
  const controller = new AbortController();
  const { signal } = controller;
  const results = byId('results');
  const hadResults = !results.hidden;
  results.hidden = true;
  byId('run-error').textContent = byId('run-status').textContent = '';
  setRunning(controller);
  startProgress();
  try {
    const outcome = await inWorker(signal, (jobs) =>
      jobs.analyse(chosen, choices, proxy(showUpdate)),
    );
    setRunning(undefined);
    showResults(outcome);
  } catch (error) {
    setRunning(undefined);
    results.hidden = !hadResults;
    if (signal.aborted) byId('run-status').textContent = 'The analysis was cancelled.';
    else byId('run-error').textContent = messageOf(error);
    byId('run').focus();
  }
}

byId('example').addEventListener('click', loadExample);
byId('cancel').addEventListener('click', () => running?.abort());
readingForm.addEventListener('change', readFiles);
byId('choices').addEventListener('submit', (event) => {
  event.preventDefault();
  if (study) void analyse(study);
});
// By default a browser leaves the page to show a file that is dropped beside its mark.
for (const name of ['dragover', 'drop']) addEventListener(name, (event) => event.preventDefault());
addEventListener('beforeunload', (event) => {
  if (running || hasUnsavedRun()) event.preventDefault();
});
await prepareChoices();
