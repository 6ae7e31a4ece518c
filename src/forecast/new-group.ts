import { formatNumber } from '../common/delimited.js';
import { InputError } from '../common/errors.js';
import { quote, quoteList } from '../common/wording.js';
import { layoutOf } from '../model/community.js';
import { mean } from '../numeric/summary.js';
import { visitOf, type Visit } from '../posterior/depth/visit.js';
import type { Stream } from '../random/stream.js';
import type { KeptDraw, Run } from '../run/types.js';
import { streamFor } from './draws.js';
import type { NewGroup } from './types.js';

/** What --habitat takes for one that no group has sampled, unless a habitat has that name. */
const FRESH_HABITAT = 'new';

export function groupIndex({ counts }: Run, name: string, flag: string): number {
  const index = counts.groupNames.indexOf(name);
  if (index >= 0) return index;
  throw new InputError(
    `${flag}: the run has no group ${quote(name)}. Its groups are ${quoteList(counts.groupNames)}.`,
  );
}

function habitatIndex({ counts: { habitats } }: Run, name: string): number {
  if (!habitats) {
    throw new InputError('--habitat: the run has no habitats. Fit it with --habitat COLUMN.');
  }
  const index = habitats.names.indexOf(name);
  if (index >= 0 || name === FRESH_HABITAT) return index >= 0 ? index : habitats.names.length;
  throw new InputError(
    `--habitat: the run has no habitat ${quote(name)}. Give one of ${quoteList(habitats.names, 20)}, ` +
      `or ${FRESH_HABITAT} for one that has not been sampled.`,
  );
}

function copyOf({ counts }: Run, j: number, draw: KeptDraw, habitat: number): Visit {
  return visitOf(draw.hyperparameters.groups[j], counts.exposure[j], undefined, habitat);
}

/**
 * The habitat of one more group like group j. The groups that are alone in theirs show how often
 * a group opens a habitat (Good and Turing), so a copy of one opens another.
 */
function habitatLike({ counts }: Run, j: number, opened = 0): number {
  const { habitatOf, members } = layoutOf(counts);
  const alone = counts.habitats && members[habitatOf[j]].length === 1;
  return alone ? members.length + opened : habitatOf[j];
}

/** Copies of fitted groups picked at random, at effort 1. */
export function drawFurtherGroups(stream: Stream, run: Run, draw: KeptDraw, size: number): Visit[] {
  const sampled = layoutOf(run.counts).members.length;
  let opened = 0;
  return Array.from({ length: size }, () => {
    const j = Math.floor(stream.uniform() * run.counts.groupNames.length);
    const habitat = habitatLike(run, j, opened);
    if (habitat >= sampled) opened++;
    return copyOf(run, j, draw, habitat);
  });
}

export interface NewGroupOptions {
  newGroup?: NewGroup;
  habitat?: string;
  seed?: number;
}

/** The rule in words, and under each draw the new group's visit at effort 1. */
export function settleNewGroup(
  run: Run,
  { newGroup: given, habitat: name, seed }: NewGroupOptions,
): { rule: string; visit: (draw: KeptDraw) => Visit } {
  const { habitatOf, members } = layoutOf(run.counts);
  const named = name === undefined ? undefined : habitatIndex(run, name);
  const donors = members[named ?? -1] ?? [...habitatOf.keys()];
  const donorIn = (draw: KeptDraw) =>
    donors[Math.floor(streamFor('donor', seed, draw).uniform() * donors.length)];
  const habitatIn = (draw: KeptDraw) => named ?? habitatLike(run, donorIn(draw));
  const where = (otherwise: string) => {
    if (!run.counts.habitats) return '';
    if (name === undefined) return ` Its habitat is that of ${otherwise}; --habitat names one.`;
    return named === members.length
      ? ' Its habitat is a new one.'
      : ` Its habitat is ${quote(name)}.`;
  };
  const orNew = 'or a new one if the group is alone in it';

  if (given === undefined) {
    const among = donors.length < habitatOf.length ? ' from its habitat' : '';
    return {
      rule: `In each draw it has the parameters and exposure of a fitted group picked at random${among}.${where(`this group, ${orNew}`)}`,
      visit: (draw) => copyOf(run, donorIn(draw), draw, habitatIn(draw)),
    };
  }
  if ('like' in given) {
    const j = groupIndex(run, given.like, '--new-group-like');
    return {
      rule: `It has the parameters and exposure of group ${quote(given.like)}.${where('this group')}`,
      visit: (draw) => copyOf(run, j, draw, named ?? habitatOf[j]),
    };
  }
  const { alpha, theta, zeta, exposure = mean(run.counts.exposure) } = given;
  return {
    rule: `It has alpha ${alpha}, theta ${theta}, zeta ${zeta} and exposure ${formatNumber(exposure)}, as given.${where(`a fitted group picked at random, ${orNew}`)}`,
    visit: (draw) => visitOf({ alpha, theta, zeta }, exposure, undefined, habitatIn(draw)),
  };
}
