import { InputError } from '../common/errors.js';
import { printable, quote } from '../common/wording.js';

export interface Token {
  /** A `word` is a bare name or number; `quoted` text stood between backticks or quotation marks. */
  kind: 'word' | 'quoted' | 'mark' | 'end';
  text: string;
  /** Where the token starts in the formula, from 0. */
  at: number;
}

const LONGEST_FORMULA = 2000;
/** Bounds the depth of the parser's recursion. */
const MOST_BRACKETS = 100;
const WORD = /[\p{L}\p{M}\p{N}_.]+/uy;
const MARKS = '~+-*:(),=|';
/** Word processors turn plain quotation marks into curly ones. */
const CLOSING_QUOTE = new Map([
  ['`', '`'],
  ['"', '"'],
  ["'", "'"],
  ['“', '”'],
  ['‘', '’'],
]);

/** The tokens of a formula, read from left to right. `flag` names the option in messages. */
export class Tokens {
  private readonly tokens: Token[] = [];
  private position = 0;

  constructor(
    private readonly source: string,
    private readonly flag: string,
  ) {
    if (typeof source !== 'string' || source.length > LONGEST_FORMULA) {
      throw new InputError(
        `${flag} must be text of at most ${LONGEST_FORMULA} characters, such as "~ site + log(volume)".`,
      );
    }
    for (let at = 0; at < source.length;) at = this.scan(at);
    const excess = this.tokens.filter(({ text }) => text === '(').at(MOST_BRACKETS);
    if (excess) throw this.error(`more than ${MOST_BRACKETS} brackets are too many.`, excess.at);
    this.tokens.push({ kind: 'end', text: '', at: source.length });
  }

  peek(ahead = 0): Token {
    return this.tokens[Math.min(this.position + ahead, this.tokens.length - 1)];
  }

  next(): Token {
    const token = this.peek();
    if (token.kind !== 'end') this.position++;
    return token;
  }

  /** Takes the next token if it is the given mark. */
  accept(mark: string): boolean {
    const { kind, text } = this.peek();
    if (kind !== 'mark' || text !== mark) return false;
    this.position++;
    return true;
  }

  /** Shows the formula with a caret under the place. */
  error(problem: string, at = this.peek().at): InputError {
    const shown = (text: string) => printable(text.replace(/\s/g, ' '));
    const indent = ' '.repeat(shown(this.source.slice(0, at)).length);
    return new InputError(`${this.flag}: ${problem}\n  ${shown(this.source)}\n  ${indent}^`);
  }

  /** Reads one token or space, and returns where the next begins. */
  private scan(at: number): number {
    const first = this.source[at];
    if (/\s/.test(first)) return at + 1;
    if (MARKS.includes(first)) {
      this.tokens.push({ kind: 'mark', text: first, at });
      return at + 1;
    }
    const closing = CLOSING_QUOTE.get(first);
    if (closing) {
      const end = this.source.indexOf(closing, at + 1);
      if (end < 0) throw this.error(`this quotation is never closed. Add ${closing}.`, at);
      this.tokens.push({ kind: 'quoted', text: this.source.slice(at + 1, end), at });
      return end + 1;
    }
    WORD.lastIndex = at;
    const word = WORD.exec(this.source)?.[0];
    if (word === undefined) {
      const cure = 'If it is part of a column name, put the name in quotation marks.';
      throw this.error(`${quote(first)} has no meaning in a formula. ${cure}`, at);
    }
    this.tokens.push({ kind: 'word', text: word, at });
    return at + word.length;
  }
}
