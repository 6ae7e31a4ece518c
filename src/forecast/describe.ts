// The closing lines of `predict`.
import { formatNumber } from '../common/delimited.js';
import { counted, withCommas } from '../common/wording.js';
import { describeCount } from './new-species.js';
import type { ForecastRow, Prediction } from './types.js';

export function cautions(caveats: readonly string[]): string[] {
  return caveats.map((caveat) => `Caution: ${caveat}`);
}

function describeMoreSamples({ moreSamples }: Prediction): string[] {
  const lines = moreSamples.map((row) => {
    if (row.quantity === 'new_species_chao2')
      return `    by Chao2: ${withCommas(Math.round(row.mean))}`;
    const way =
      row.quantity === 'new_species'
        ? counted(row.samples, 'more sample')
        : '  the same reads in the present samples';
    return `  ${way}: ${describeCount(row.mean, row)}`;
  });
  return lines.length > 0 ? ['New species in more samples, or deeper ones:', ...lines] : [];
}

export function describePrediction(prediction: Prediction): string[] {
  const { forecasts, newGroup, richness, caveats, notes } = prediction;
  const isNewSpecies = (row: ForecastRow) => row.group === '' && row.quantity === 'new_species';
  const line = (row: ForecastRow) =>
    `  at effort ${formatNumber(row.effort, 4)}: ${describeCount(row.mean, row)}`;
  return [
    `New species in the whole study, beyond the ${withCommas(richness.observed)} seen:`,
    ...forecasts.filter(isNewSpecies).map(line),
    `New species in a new group. ${newGroup.rule}`,
    ...newGroup.forecasts.filter(isNewSpecies).map(line),
    ...describeMoreSamples(prediction),
    richness.statement,
    ...cautions(caveats),
    ...notes,
  ];
}
