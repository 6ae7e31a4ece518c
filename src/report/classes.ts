// How samples and groups are named, ordered and coloured, alike in every figure.
import { countsAsSound, failedSamples } from '../posterior/failed.js';
import type { Run } from '../run/types.js';
import { metadataColumn } from '../table/columns.js';
import type { SpeciesRank } from '../table/taxa/names.js';
import type { Study } from '../table/types.js';
import { counted } from '../common/wording.js';
import type { Key } from './plots/legend.js';
import { FEW_CLASSES, MUTED, PLAIN, STYLES, type Style } from './plots/theme.js';
import type { Results } from './types.js';

export interface Member {
  /** Its place in the run. */
  index: number;
  name: string;
  /** Empty if it has no class. */
  class: string;
  style: Style;
}

export interface Classes {
  /** The metadata column, if there is one that gathers several members in a class. */
  column?: string;
  /** In the order of the run. */
  members: Member[];
  /** The members of each class in turn, and last those without one. */
  blocks: Member[][];
  keys: Key[];
}

/** What the report's sections need to know about the groups of the run, less the failed ones. */
export interface View extends Classes {
  unit: 'sample' | 'pooled group';
  /** The rank of the run's species, if they are taxa. */
  rank?: SpeciesRank;
  /** What a value for one group describes. */
  level: 'Per sample' | 'Pooled community';
}

export const NO_CLASS = 'no class';

const alphabetical = new Intl.Collator('en', { numeric: true }).compare;

/** The columns whose classes have two samples or more on average, those with few classes first. */
export function classColumns({ metadata }: Study): string[] {
  const suited = (most: number) =>
    metadata.columns.filter(({ values }) => {
      const given = values.filter(Boolean);
      const classes = new Set(given).size;
      return classes > 1 && classes <= Math.min(most, given.length / 2);
    });
  return [...new Set([FEW_CLASSES, 2 * FEW_CLASSES].flatMap(suited))].map(({ name }) => name);
}

/** If there are more classes than styles, the largest get them. */
function stylesOf(labels: readonly string[], classes: readonly string[]): Map<string, Style> {
  const sizes = new Map(classes.map((name) => [name, labels.filter((one) => one === name).length]));
  const largest = classes.toSorted((a, b) => (sizes.get(b) ?? 0) - (sizes.get(a) ?? 0));
  const coloured = largest.slice(0, STYLES.length).sort(alphabetical);
  return new Map(coloured.map((name, i) => [name, STYLES[i]]));
}

function withoutClasses(names: readonly string[]): Classes {
  const few = names.length > 1 && names.length <= 2 * FEW_CLASSES;
  // In the order of classes, so that a pooled group has the colour of its samples.
  const styles = few ? stylesOf(names, names) : new Map<string, Style>();
  const members = names.map((name, index) => {
    return { index, name, class: '', style: styles.get(name) ?? PLAIN };
  });
  const keys = Array.from(styles, ([label, style]) => ({ label, style }));
  return { members, blocks: [members], keys };
}

function classify(names: readonly string[], column?: string, labels?: readonly string[]): Classes {
  const classes = [...new Set(labels)].filter(Boolean).sort(alphabetical);
  if (column === undefined || !labels || classes.length === 0 || classes.length === names.length) {
    return withoutClasses(names);
  }
  const styles = stylesOf(labels, classes);
  const members = names.map((name, index) => {
    return { index, name, class: labels[index], style: styles.get(labels[index]) ?? MUTED };
  });
  const uncoloured = classes.length - styles.size;
  const rest = [
    ...(uncoloured > 0 ? [counted(uncoloured, 'other')] : []),
    ...(labels.includes('') ? [NO_CLASS] : []),
  ];
  const blocks = [...classes, ''].map((name) => members.filter((member) => member.class === name));
  return {
    column,
    members,
    blocks: blocks.filter((block) => block.length > 0),
    keys: [
      { label: column, look: 'heading' },
      ...Array.from(styles, ([label, style]) => ({ label, style })),
      ...(rest.length > 0 ? [{ label: rest.join(', or '), style: MUTED }] : []),
    ],
  };
}

/** With no column to compare, the first that makes classes still orders and colours the figures. */
function shownColumn({ run, questions, comparison }: Results) {
  const tested = comparison?.terms?.terms.find(({ kind }) => kind === 'classes')?.columns[0];
  const suited = classColumns(run.study);
  const column =
    questions.by ?? run.settings.groupBy ?? suited.find((name) => name === tested) ?? suited[0];
  return { column, values: column === undefined ? [] : metadataColumn(run.study, column, '--by') };
}

export function sampleClasses(results: Results): Classes {
  const { column, values } = shownColumn(results);
  return classify(results.run.study.table.sampleIds, column, values);
}

/** A pooled group has a class only if all its samples share it. */
function groupLabels({ counts }: Run, values: readonly string[]): string[] {
  const labels: string[] = [];
  counts.sampleGroup.forEach((group, sample) => {
    labels[group] = (labels[group] ?? values[sample]) === values[sample] ? values[sample] : '';
  });
  return labels;
}

export function viewOf(results: Results): View {
  const { run, questions } = results;
  const { column, values } = shownColumn(results);
  const pooled = run.counts.sampleGroup.length > run.counts.groupNames.length;
  const all = classify(run.counts.groupNames, column, groupLabels(run, values));
  const isSound = countsAsSound({ failed: failedSamples(run.counts, questions.keepFailed) });
  const sound = (members: Member[]) => members.filter(({ name }) => isSound(name));
  return {
    ...all,
    members: sound(all.members),
    blocks: all.blocks.map(sound).filter((block) => block.length > 0),
    rank: run.settings.speciesRank,
    unit: pooled ? 'pooled group' : 'sample',
    level: pooled ? 'Pooled community' : 'Per sample',
  };
}

export function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}
