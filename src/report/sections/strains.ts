import { STRAINS_FILE } from '../../run/names.js';
import { observedClusters } from '../../run/strains.js';
import { describeStrains, fitnessOfCells, groupRates } from '../../posterior/strain-fitness.js';
import { SUMMARY_COLUMNS } from '../../numeric/summary.js';
import type { Run } from '../../run/types.js';
import { stacked } from '../plots/drawing.js';
import { ESTIMATE_KEY, intervalPlot } from '../plots/intervals.js';
import { legend } from '../plots/legend.js';
import { PLAIN } from '../plots/theme.js';
import { dataOf, note, paragraph, type Figure, type Section } from '../section.js';
import type { Results } from '../types.js';

const TAXA_SHOWN = 5;
const STRAINS_SHOWN = 6;

/** The taxa with the most strains, and of each its leading strains, each in the group where it does best. */
function leadingCells(run: Run): number[] {
  const { cells, speciesOf } = observedClusters(run.study, run.settings);
  const rates = groupRates(run);
  const share = (cell: number) =>
    cells.count[cell] / (rates[cells.column[cell]] * run.counts.exposure[cells.column[cell]]);
  const byTaxon = run.study.table.featureIds.map((): number[] => []);
  speciesOf.forEach((species, strain) => {
    let best = cells.start[strain];
    for (let cell = best; cell < cells.start[strain + 1]; cell++) {
      if (share(cell) > share(best)) best = cell;
    }
    byTaxon[species].push(best);
  });
  return byTaxon
    .sort((a, b) => b.length - a.length)
    .slice(0, TAXA_SHOWN)
    .flatMap((own) => own.sort((a, b) => share(b) - share(a)).slice(0, STRAINS_SHOWN));
}

export function strainsSection({ run }: Results): Section | undefined {
  if (run.settings.speciesRank === undefined) return undefined;
  const shown = [...fitnessOfCells(run, leadingCells(run))];
  const rows = shown.map(({ feature, group, species }) => ({
    label: `${feature} in ${group}`,
    heading: species,
  }));
  const axis = { label: 'Fitness (expected reads per unit of exposure)', log: true };
  const plot = intervalPlot(rows, [{ axis, estimates: shown }], { labelWidth: 260 });
  const figure: Figure = {
    kind: 'figure',
    id: 'strain-fitness',
    title: 'Fitness of the leading strains',
    level: 'Per strain and group',
    caption:
      `Up to ${STRAINS_SHOWN} strains of the taxa that have the most, each in the group where its share ` +
      `of the reads is largest. ${STRAINS_FILE} has every strain in every group.`,
    drawing: stacked([legend([{ ...ESTIMATE_KEY, style: PLAIN }]), plot], 2),
    data: dataOf(['feature', 'species', 'group', 'reads', ...SUMMARY_COLUMNS, 'relative'], shown),
  };
  return {
    id: 'strains',
    title: 'Strains',
    blocks: [
      paragraph(describeStrains(run).join(' ')),
      figure,
      note(
        "Fitness is the model's name for a strain's rate of reads. It is not a measured growth rate.",
      ),
    ],
  };
}
