import type { Prospect } from '../posterior/depth/types.js';
import type { Visit } from '../posterior/depth/visit.js';
import type { Stream } from '../random/stream.js';
import type { Mass } from './mass.js';

/**
 * All that forecasts ask about what a table does not report, under one draw. The plain model
 * answers in closed form, and one with detection or habitats by sums over the grid of rates.
 */
export interface Unreported {
  after(visits: readonly Visit[]): Prospect;
  /** Draws what the groups share, and gives the mass in each of the species that the table lacks. */
  drawUnseen(stream: Stream): (visit: Visit) => Mass;
  /**
   * The mass in a group of the clusters that the table does not show, over some known species or
   * all. `shownRate` is Σ H over those of them that the group shows.
   */
  unshown(species?: readonly number[]): (visit: Visit, shownRate: number) => Mass;
  /** In a finite pool, the Poisson mean of the species that the table lacks. */
  unseenSpecies(): number;
  /** Whether a group's deficit can be had at any effort for next to nothing. */
  readonly closedForm: boolean;
}
