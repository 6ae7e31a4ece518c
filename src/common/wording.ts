const LONGEST_SHOWN = 48;

/** Control characters, and those that reorder or hide text, which a terminal would obey. */
const UNPRINTABLE = /[\p{Cc}\u200b-\u200f\u2028-\u202e\u2066-\u2069]/gu;

/** A user's text made safe to print. */
export function printable(text: string): string {
  return text.replace(
    UNPRINTABLE,
    (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** A user's text for a message: quoted, printable and not too long. */
export function quote(text: string): string {
  const short = text.length > LONGEST_SHOWN ? `${text.slice(0, LONGEST_SHOWN - 1)}…` : text;
  return `"${printable(short)}"`;
}

/** `"a", "b" and 3 more`. */
export function quoteList(items: readonly string[], most = 8): string {
  const shown = items.slice(0, most).map(quote).join(', ');
  return items.length > most ? `${shown} and ${withCommas(items.length - most)} more` : shown;
}

export function withCommas(value: number): string {
  return String(value).replace(/\B(?=(\d{3})+$)/g, ',');
}

/** `1 sample`, `1,200 samples`. */
export function counted(amount: number, noun: string): string {
  return `${withCommas(amount)} ${noun}${amount === 1 ? '' : 's'}`;
}
