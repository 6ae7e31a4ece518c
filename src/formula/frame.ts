import { completeColumn, declaredType } from '../table/columns.js';
import type { Study } from '../table/types.js';

/** The rows that a formula is applied to. */
export interface Frame {
  /** The option that gave the formula, for messages. */
  flag: string;
  /** What a row is, such as `sample`. */
  noun: string;
  ids: readonly string[];
  /** One value per row. Throws an InputError that names an unknown column or a missing value. */
  column(name: string): readonly string[];
  /** The type that the column's file declares, which overrules a guess from its values. */
  declaredType?(name: string): ReturnType<typeof declaredType>;
}

/** A study's samples. `computed` columns serve where the metadata has none of that name. */
export function sampleFrame(
  study: Study,
  flag: string,
  computed: ReadonlyMap<string, ArrayLike<number>> = new Map(),
): Frame {
  return {
    flag,
    noun: 'sample',
    ids: study.table.sampleIds,
    declaredType: (name) => declaredType(study, name),
    column(name) {
      const numbers = computed.get(name);
      const inMetadata = study.metadata.columns.some((column) => column.name === name);
      return numbers && !inMetadata
        ? Array.from(numbers, String)
        : completeColumn(study, name, flag);
    },
  };
}
