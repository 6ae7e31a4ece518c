import { InputError } from '../common/errors.js';
import { quote } from '../common/wording.js';

/** Refuses empty and repeated IDs. `position` names the place of one, such as "line 7". */
export function checkIds(
  ids: readonly string[],
  place: string,
  position: (index: number) => string,
): void {
  const seen = new Set<string>();
  ids.forEach((id, index) => {
    if (id === '') {
      throw new InputError(
        `${place}, ${position(index)}: the ID is empty. Give it one, or remove it.`,
      );
    }
    if (seen.size === seen.add(id).size) {
      throw new InputError(
        `${place}: duplicate ID ${quote(id)}, at ${position(ids.indexOf(id))} and ` +
          `${position(index)}. Rename one, or add their counts together.` +
          (/^\d{1,2}$/.test(id) ? ' If these are counts, the IDs are missing: add them.' : ''),
      );
    }
  });
}
