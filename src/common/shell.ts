import { printable } from './wording.js';

/** Text as one word that a POSIX shell takes literally. */
export function shellQuote(text: string): string {
  const word = printable(text);
  return /^[\w@%+:,./-][\w@%+=:,./-]*$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

/** A path as it can be pasted into a shell, where it must not pass for an option. */
export function shellPath(path: string): string {
  return shellQuote(path.startsWith('-') ? `./${path}` : path);
}

/** The line that runs phibp with these arguments. */
export function commandLine(words: readonly string[]): string {
  return ['phibp', ...words].map(shellQuote).join(' ');
}
