// How a species' clusters fall among the groups, with and without habitats.
import { drawMtp, type SeenJump } from '../model/mtp.js';
import { sum } from '../numeric/summary.js';
import { Categories } from '../random/categories.js';
import type { Stream } from '../random/stream.js';
import { binomial, logGamma } from '../random/variates.js';
import type { Habitats } from '../table/types.js';

export interface CellClusters {
  group: number;
  clusters: number;
  /** The log of the species' rate in the group's habitat. */
  logRate: number;
}

export interface Spread {
  /** The chance that earlier sampling missed a species of this global rate. */
  missed(rate: number): number;
  /** The groups with a cluster, ascending, from a draw of the model without habitats. */
  share(stream: Stream, species: SeenJump): CellClusters[];
  /** A species' log rate in a habitat where it has this many clusters. */
  drawLogRate(stream: Stream, logRate: number, habitat: number, clusters: number): number;
}

/** κ_j by group, of this sampling and of the earlier one. */
export interface Kappas {
  now: readonly number[];
  earlier: readonly number[];
}

export function evenSpread({ now, earlier }: Kappas): Spread {
  const shares = new Categories(now);
  const earlierKappa = sum(earlier);
  return {
    missed: (rate) => Math.exp(-rate * earlierKappa),
    drawLogRate: (_, logRate) => logRate,
    share(stream, { rate, count }) {
      const cells: CellClusters[] = [];
      const logRate = Math.log(rate);
      shares.share(stream, count, (group, clusters) => cells.push({ group, clusters, logRate }));
      return cells;
    },
  };
}

/**
 * A habitat's rate Gamma(a, a/G) is the sum of the jumps of a gamma measure. Of these,
 * Poisson(a log(1 + Gκ_k/a)) have a cluster, which is fewer than the Poisson(Gκ_k) clusters of the
 * model without habitats. So thinning those gives the jumps exactly, and may leave a species none.
 */
export function habitatSpread(kappas: Kappas, { names, ofGroup }: Habitats, shape: number): Spread {
  const members = names.map((): number[] => []);
  ofGroup.forEach((habitat, group) => members[habitat].push(group));
  const [now, earlier] = [kappas.now, kappas.earlier].map((byGroup) =>
    members.map((own) => sum(own.map((j) => byGroup[j]))),
  );
  const amongHabitats = new Categories(now);
  const amongGroups = members.map((own) => new Categories(own.map((j) => kappas.now[j])));

  const drawLogRate: Spread['drawLogRate'] = (stream, logRate, k, clusters) =>
    logGamma(stream, shape + clusters) +
    logRate -
    Math.log(shape + Math.exp(logRate) * (earlier[k] + now[k]));

  function drawClusters(stream: Stream, rate: number, k: number, proposed: number): number {
    const zeta = shape / rate + earlier[k];
    // At a rate that underflows, every jump stays and has one cluster.
    if (zeta === Infinity) return proposed;
    const stay = (shape * Math.log1p(now[k] / zeta)) / (rate * now[k]);
    let clusters = 0;
    for (let jumps = binomial(stream, proposed, stay); jumps > 0; jumps--) {
      clusters += drawMtp(stream, { alpha: 0, theta: shape, zeta }, now[k]);
    }
    return clusters;
  }

  return {
    missed: (rate) => Math.exp(-shape * sum(earlier.map((k) => Math.log1p((rate * k) / shape)))),
    drawLogRate,
    share(stream, { rate, count }) {
      const cells: CellClusters[] = [];
      amongHabitats.share(stream, count, (k, proposed) => {
        const total = drawClusters(stream, rate, k, proposed);
        if (total === 0) return;
        const logRate = drawLogRate(stream, Math.log(rate), k, total);
        amongGroups[k].share(stream, total, (i, clusters) =>
          cells.push({ group: members[k][i], clusters, logRate }),
        );
      });
      return cells.sort((a, b) => a.group - b.group);
    },
  };
}
