import { InputError } from '../common/errors.js';
import type { Column } from './matrix.js';
import { missingWordCautions } from './missing-words.js';
import { parseNumber } from './text/numbers.js';
import type { Study } from './types.js';
import { counted, quote, quoteList } from '../common/wording.js';

/** The values of a metadata column, one per sample. `flag` names the option that asked for it. */
export function metadataColumn(
  { metadata }: Pick<Study, 'metadata'>,
  name: string,
  flag: string,
): string[] {
  const column = metadata.columns.find((candidate) => candidate.name === name);
  if (column) return column.values;
  const names = metadata.columns.map((candidate) => candidate.name);
  if (names.length === 0) {
    throw new InputError(
      `${flag} names the column ${quote(name)}, but the samples have no metadata. ` +
        'Give a table of samples with --metadata FILE.',
    );
  }
  const alike = names.find((other) => other.toLowerCase() === name.toLowerCase());
  throw new InputError(
    `${flag}: the metadata has no column ${quote(name)}. ` +
      (alike ? `Did you mean ${quote(alike)}?` : `Choose one of ${quoteList(names, 40)}.`),
  );
}

/** The type that the metadata's file declares for a column, where its values would not tell. */
export function declaredType({ metadata }: Pick<Study, 'metadata'>, name: string): Column['type'] {
  return metadata.columns.find((column) => column.name === name)?.type;
}

/** For an option that needs numbers from a column that is declared to hold categories. */
export function notNumbers(name: string, flag: string): InputError {
  return new InputError(
    `${flag}: the metadata declares the column ${quote(name)} categorical, so it has no numbers. ` +
      'If it does, write numeric in its #q2:types row.',
  );
}

/** A warning if a word such as "not collected" would become a class of the column. */
export function classCautions({ metadata }: Pick<Study, 'metadata'>, name: string): string[] {
  return missingWordCautions(metadata.columns.filter((column) => column.name === name));
}

/** As `metadataColumn`, but a sample without a value is an error that names it. */
export function completeColumn(study: Study, name: string, flag: string): string[] {
  const values = metadataColumn(study, name, flag);
  const lacking = study.table.sampleIds.filter((_, sample) => values[sample] === '');
  if (lacking.length > 0) {
    throw new InputError(
      `${flag}: the column ${quote(name)} has no value for ${counted(lacking.length, 'sample')}: ` +
        `${quoteList(lacking, 20)}. Fill in the metadata (NA counts as no value), or leave such samples out with ` +
        `--where ${quote(`${name}!=`)}.`,
    );
  }
  return values;
}

/**
 * Text as numbers, with a decimal point or comma. `describe` names the value at an index, for the
 * error that any other text is.
 */
export function asNumbers(
  values: readonly string[],
  describe: (index: number) => string,
): Float64Array {
  const numbers = values.map(parseNumber);
  const hasDecimalCommas = numbers.some((number) => number?.mark === ',' && !number.ambiguous);
  return Float64Array.from(numbers, (number, index) => {
    const refuse = (fault: string) =>
      new InputError(`${describe(index)} is ${quote(values[index])}, which ${fault}.`);
    if (!number || !Number.isFinite(number.value))
      throw refuse('is not a number. Give a plain one, without units');
    if (number.ambiguous && (number.mark === ',') !== hasDecimalCommas) {
      throw refuse('is ambiguous. Write numbers with a decimal point and no thousands separator');
    }
    return number.value;
  });
}

/** A metadata column that has a number for every sample. */
export function numericColumn(study: Study, name: string, flag: string): Float64Array {
  if (declaredType(study, name) === 'categorical') throw notNumbers(name, flag);
  return asNumbers(
    completeColumn(study, name, flag),
    (sample) =>
      `${flag}: the column ${quote(name)} of sample ${quote(study.table.sampleIds[sample])}`,
  );
}
