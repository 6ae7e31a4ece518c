// A table like the fitted one: the same global rates, and all below them drawn afresh.
import { passingReads } from '../forecast/deeper-table.js';
import { isPlain, outlookOf } from '../forecast/outlook.js';
import { drawNewClusterReads, drawNewSpeciesReads } from '../forecast/reads.js';
import { Sequencer, type Reads } from '../forecast/sequencer.js';
import { Community } from '../model/community.js';
import { drawDroppedSpecies } from '../model/dropped-reads.js';
import { visitsOf } from '../posterior/depth/visit.js';
import type { Stream } from '../random/stream.js';
import type { KeptDraw, Run } from '../run/types.js';
import { SimulatedCounts } from './simulated-counts.js';

export function replicateTable(stream: Stream, run: Run, draw: KeptDraw): SimulatedCounts {
  const { groups, detection } = draw.hyperparameters;
  const visits = visitsOf(groups, run.counts.exposure);
  const known = draw.logRates.length;
  const replicate = new SimulatedCounts(known, visits.length);
  if (isPlain(run)) {
    const { pool, rates } = outlookOf(run, draw);
    visits.forEach((visit, j) => {
      drawNewClusterReads(stream, rates, visit, (l, reads) => replicate.add(l, j, reads));
    });
    drawNewSpeciesReads(stream, pool, visits, (v, j, n) => replicate.add(known + v, j, n));
    return replicate;
  }
  const community = new Community(run.counts, draw);
  const sequencer = new Sequencer(stream, community, visits, []);
  let species = 0;
  const report = (reads: Reads) => {
    const reported = passingReads(stream, detection, reads);
    for (const [j, count] of reported) replicate.add(species, j, count);
    if (reported.size > 0) species++;
  };
  const sequence = (logRate: number) => report(sequencer.sequence(Math.exp(logRate)));
  draw.logRates.forEach(sequence);
  drawDroppedSpecies(stream, community, sequence);
  sequencer.sequenceSilent(report);
  return replicate;
}
