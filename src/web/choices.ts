// The form of the analysis: what it offers for a study, and the options that it stands for.
import { listDevices, type DeviceList } from '../device/compute.js';
import { DEFAULT_SEED } from '../random/stream.js';
import { SPECIES_RANKS } from '../table/taxa/names.js';
import type { Study } from '../table/types.js';
import { counted } from '../common/wording.js';
import { byId, element, filledFields } from './dom.js';
import type { Choices } from './messages.js';

type Column = Study['metadata']['columns'][number];
type Option = [value: string, label: string, disabled?: boolean];

const form = byId<HTMLFormElement>('choices');
const groupBy = byId<HTMLSelectElement>('group-by');
const by = byId<HTMLSelectElement>('by');
const formula = byId<HTMLInputElement>('formula');
const backend = byId<HTMLSelectElement>('backend');

/** Keeps the user's choice if it is still on offer. */
function offer(select: HTMLSelectElement, options: Option[]): void {
  const chosen = select.value;
  select.replaceChildren(
    ...options.map(([value, label, disabled = false]) =>
      element('option', { value, disabled, selected: value === chosen && !disabled }, label),
    ),
  );
}

const classesOf = ({ values }: Column) => new Set(values.filter(Boolean)).size;

function poolingOption(column: Column): Option {
  const lacking = column.values.filter((value) => value === '').length;
  const note =
    lacking > 0
      ? `no value for ${counted(lacking, 'sample')}`
      : counted(classesOf(column), 'group');
  return [column.name, `Pools by ${column.name} (${note})`, lacking > 0];
}

/** A column can compare groups if it has several classes, and each group lies within one. */
function separates(column: Column, groups: readonly string[]): boolean {
  const classOf = new Map(groups.map((group, sample) => [group, column.values[sample]]));
  const nested = groups.every((group, sample) => classOf.get(group) === column.values[sample]);
  return nested && classesOf(column) > 1 && classesOf(column) < classOf.size;
}

function offerSubjects(usable: readonly Column[]): void {
  const isAsked = by.value !== '' || formula.value.trim() !== '';
  const subjects = usable.filter(({ name }) => isAsked && name !== by.value);
  offer(byId('subject'), [
    ['', 'None: all are independent'],
    ...subjects.map(({ name }): Option => [name, `Same ${name}`]),
  ]);
  byId('subject-field').hidden = subjects.length === 0;
}

function offerComparisons({ table, metadata: { columns } }: Study): void {
  const groups = columns.find(({ name }) => name === groupBy.value)?.values ?? table.sampleIds;
  const usable = columns.filter((column) => separates(column, groups));
  const options = usable.map((column): Option => {
    return [column.name, `${column.name} (${classesOf(column)} classes)`];
  });
  offer(by, [['', 'No comparison'], ...options]);
  offerSubjects(usable);
  offer(byId('habitat'), [
    ['', 'As the table shows (recommended)'],
    ['none', 'None'],
    ...usable
      .filter(({ values }) => !values.includes(''))
      .map(({ name }): Option => [name, `The column ${name}`]),
  ]);
  byId('formula-field').hidden = formula.disabled = columns.length === 0;
  by.onchange = formula.oninput = () => offerSubjects(usable);
  let hint = 'Classes such as site or treatment are contrasted in the report.';
  if (usable.length === 0) hint = 'No metadata column sorts these groups into classes.';
  if (columns.length === 0) hint = 'Add sample metadata to pool samples or compare classes.';
  byId('by-hint').textContent = hint;
}

export function offerChoices(study: Study): void {
  const { columns } = study.metadata;
  const samples = study.table.sampleIds.length;
  offer(groupBy, [
    ['', `Each of ${counted(samples, 'sample')}`],
    ...columns.filter((column) => classesOf(column) < samples).map(poolingOption),
  ]);
  const positive = columns.filter(
    ({ values, type }) => type !== 'categorical' && values.every((value) => Number(value) > 0),
  );
  offer(byId('exposure'), [
    ['', 'Read depth (recommended)'],
    ['equal', 'Equal for all samples'],
    ...positive.map(({ name }): Option => [name, `The column ${name}`]),
  ]);
  const ranks = study.table.taxonomy ? SPECIES_RANKS : [];
  offer(byId('taxa-rank'), [
    ['', 'Phylum, or lower if one dominates'],
    ...ranks.map((rank): Option => [rank, `Their ${rank}`]),
  ]);
  byId('taxa-rank-field').hidden = ranks.length === 0;
  offerComparisons(study);
  groupBy.onchange = () => offerComparisons(study);
}

/** The worker checks them as it would any caller's. */
export function readChoices(): Choices {
  const fields = Object.entries(filledFields(form)).map(([name, text]) => {
    const { type } = form.elements.namedItem(name) as HTMLInputElement;
    if (name === 'keepFailed') return [name, true];
    return [name, type === 'number' ? Number(text) : text];
  });
  return Object.fromEntries(fields) as Choices;
}

function describeDevice({ adapters: [adapter], auto }: DeviceList, wanted: string): string {
  if (wanted === 'cpu') return 'Runs on the processor (CPU).';
  if (!adapter) {
    return 'This browser offers no WebGPU, so the analysis runs on the processor (CPU): the same model, but slower.';
  }
  if (!adapter.software) return `Runs on your graphics card (${adapter.name}).`;
  return wanted === 'gpu' || auto.backend === 'gpu'
    ? `Runs on WebGPU, with a software adapter (${adapter.name}).`
    : 'This browser has WebGPU only in software, so the analysis runs on the processor (CPU), which is faster.';
}

export async function prepareChoices(): Promise<void> {
  byId<HTMLInputElement>('seed').placeholder = String(DEFAULT_SEED);
  // The browser cannot point at a mistake in a closed panel.
  form.addEventListener('invalid', () => (byId<HTMLDetailsElement>('advanced').open = true), true);
  const devices = await listDevices();
  for (const option of backend.options) {
    option.disabled = option.value === 'gpu' && devices.adapters.length === 0;
  }
  const showDevice = () => (byId('device').textContent = describeDevice(devices, backend.value));
  backend.addEventListener('change', showDevice);
  showDevice();
}
