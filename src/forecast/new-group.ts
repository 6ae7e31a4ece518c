import { InputError } from '../common/errors.js';
import { formatNumber } from '../common/delimited.js';
import { mean } from '../numeric/summary.js';
import type { KeptDraw, Run } from '../run/types.js';
import { quote, quoteList } from '../common/wording.js';
import { streamFor } from './draws.js';
import { visitOf, type Visit } from './outlook.js';
import type { NewGroup } from './types.js';

export function groupIndex({ counts }: Run, name: string, flag: string): number {
  const index = counts.groupNames.indexOf(name);
  if (index >= 0) return index;
  throw new InputError(
    `${flag}: the run has no group ${quote(name)}. Its groups are ${quoteList(counts.groupNames)}.`,
  );
}

/** The rule in words, and under each draw the new group's visit at effort 1. */
export function settleNewGroup(
  run: Run,
  given?: NewGroup,
  seed?: number,
): { rule: string; visit: (draw: KeptDraw) => Visit } {
  const copyOf = (j: number, draw: KeptDraw) =>
    visitOf(draw.hyperparameters.groups[j], run.counts.exposure[j]);
  if (given === undefined) {
    const groups = run.counts.groupNames.length;
    return {
      rule: 'In each draw it has the parameters and exposure of a fitted group picked at random.',
      visit: (draw) => copyOf(Math.floor(streamFor('donor', seed, draw).uniform() * groups), draw),
    };
  }
  if ('like' in given) {
    const j = groupIndex(run, given.like, '--new-group-like');
    return {
      rule: `It has the parameters and exposure of group ${quote(given.like)}.`,
      visit: (draw) => copyOf(j, draw),
    };
  }
  const { alpha, theta, zeta, exposure = mean(run.counts.exposure) } = given;
  return {
    rule: `It has alpha ${alpha}, theta ${theta}, zeta ${zeta} and exposure ${formatNumber(exposure)}, as given.`,
    visit: () => visitOf({ alpha, theta, zeta }, exposure),
  };
}
