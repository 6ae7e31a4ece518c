// A recursive-descent parser for a part of R's formula language. It builds plain data, and
// functions are looked up in a fixed list, so no text of the user's is ever run.
//
//   formula     = [name] "~" sum | sum
//   sum         = summand { "+" summand | "-" product }
//   summand     = "(" "1" "|" name ")" | product
//   product     = interaction { "*" interaction }
//   interaction = atom { ":" atom }
//   atom        = "(" sum ")" | "1" | variable
//   variable    = name | transform "(" variable ")" | ("factor" | "relevel") "(" name [", ref =" level] ")"

import { quote } from '../common/wording.js';
import { Tokens, type Token } from './tokens.js';

export const TRANSFORMS = ['log', 'log2', 'log10', 'log1p', 'sqrt', 'scale'] as const;
export type Transform = (typeof TRANSFORMS)[number];

/** A column, and how it is read. */
export interface Variable {
  /** As it is shown in outputs: `site`, `log(volume)`. */
  label: string;
  column: string;
  /** Applied in this order. */
  transforms: Transform[];
  /** Set when the formula asks for categories, whatever the values look like. */
  factor?: { reference?: string };
}

/** The product of its variables. */
export type Term = Variable[];

export interface Formula {
  /** The name before the tilde, if there is one. */
  response?: string;
  /** Main effects first, then interactions by order. The intercept is always there, and not listed. */
  terms: Term[];
  /** The column of `(1 | subject)`. */
  subject?: string;
}

const MOST_TERMS = 256;

class Reader extends Tokens {
  readonly variables = new Map<string, Variable>();
  takesSubject = false;
  subject?: string;
}

export function parseFormula(source: string, flag = '--formula', takesSubject = false): Formula {
  const tokens = new Reader(source, flag);
  tokens.takesSubject = takesSubject;
  const response = hasResponse(source, flag) ? tokens.next().text : undefined;
  tokens.accept('~');
  const terms = sum(tokens).filter((term) => term.length > 0);
  const { kind, text } = tokens.peek();
  refuseBar(tokens);
  if (kind !== 'end') {
    throw tokens.error(
      `did not expect ${quote(text)} here. Join terms with +, and put a column name that has ` +
        'spaces or signs in quotation marks.',
    );
  }
  return { response, terms: terms.sort((a, b) => a.length - b.length), subject: tokens.subject };
}

/** Whether the formula starts with a name and a tilde. */
function hasResponse(source: string, flag: string): boolean {
  const ahead = new Tokens(source, flag);
  return isName(ahead.next()) && ahead.accept('~');
}

/** The same for terms that differ only in the order of their variables. */
export function termKey(term: Term): string {
  return JSON.stringify(term.map((variable) => variable.label).sort());
}

function isName({ kind }: Token): boolean {
  return kind === 'word' || kind === 'quoted';
}

/** Keeps the first of equal terms. */
function distinct(tokens: Reader, terms: Term[]): Term[] {
  const byKey = new Map<string, Term>();
  for (const term of terms) if (!byKey.has(termKey(term))) byKey.set(termKey(term), term);
  if (byKey.size > MOST_TERMS) {
    throw tokens.error(`this makes more than ${MOST_TERMS} terms. Use + in place of some *.`);
  }
  return [...byKey.values()];
}

/** One object per label, so that a reference level named once holds in every term. */
function shared(tokens: Reader, variable: Variable): Variable {
  const known = tokens.variables.get(variable.label) ?? variable;
  tokens.variables.set(variable.label, known);
  if (!variable.factor) return known;
  const [wanted, present] = [variable.factor.reference, known.factor?.reference];
  if (wanted !== undefined && present !== undefined && wanted !== present) {
    throw tokens.error(`${quote(variable.label)} is given two reference levels. Keep one.`);
  }
  known.factor = { reference: wanted ?? present };
  return known;
}

function crossed(left: Term[], right: Term[]): Term[] {
  return left.flatMap((a) => right.map((b) => [...new Set([...a, ...b])]));
}

function sum(tokens: Reader): Term[] {
  let terms = summand(tokens);
  for (;;) {
    if (tokens.accept('+')) terms = distinct(tokens, [...terms, ...summand(tokens)]);
    else if (tokens.accept('-')) terms = without(tokens, terms);
    else return terms;
  }
}

function summand(tokens: Reader): Term[] {
  const opening = ['(', '1', '|'];
  const opens = (text: string, k: number) =>
    tokens.peek(k).text === text && tokens.peek(k).kind !== 'quoted';
  if (!tokens.takesSubject || !opening.every(opens)) return product(tokens);
  opening.forEach(() => tokens.next());
  const { text, at } = name(tokens, 'the column of the subjects');
  if ((tokens.subject ?? text) !== text) {
    throw tokens.error('there can be one random effect. Make the other an ordinary term.', at);
  }
  tokens.subject = text;
  close(tokens);
  return [];
}

function refuseBar(tokens: Reader): void {
  const { kind, text } = tokens.peek();
  if (kind !== 'mark' || text !== '|') return;
  throw tokens.error(
    tokens.takesSubject
      ? 'a random effect is an intercept for each subject. Write it as + (1 | subject).'
      : 'this model has no random effects. Add the grouping column as an ordinary term.',
  );
}

function without(tokens: Reader, terms: Term[]): Term[] {
  const { at } = tokens.peek();
  const present = new Set(terms.map(termKey));
  const removed = product(tokens);
  if (removed.some((term) => term.length === 0)) throw interceptError(tokens, at);
  if (!removed.every((term) => present.has(termKey(term)))) {
    throw tokens.error(
      '"-" removes a term, and this one is not in the formula. If the hyphen is part of a ' +
        'column name, put the name in quotation marks, as in "body-site".',
      at - 1,
    );
  }
  const keys = new Set(removed.map(termKey));
  return terms.filter((term) => !keys.has(termKey(term)));
}

function interceptError(tokens: Reader, at: number): Error {
  return tokens.error('the intercept cannot be removed. Leave this out.', at);
}

function product(tokens: Reader): Term[] {
  let terms = interaction(tokens);
  while (tokens.accept('*')) {
    const right = interaction(tokens);
    terms = distinct(tokens, [...terms, ...right, ...crossed(terms, right)]);
  }
  return terms;
}

function interaction(tokens: Reader): Term[] {
  let terms = atom(tokens);
  while (tokens.accept(':')) terms = distinct(tokens, crossed(terms, atom(tokens)));
  return terms;
}

function atom(tokens: Reader): Term[] {
  if (tokens.accept('(')) {
    const terms = sum(tokens);
    close(tokens);
    return terms;
  }
  const { kind, text, at } = tokens.peek();
  if (kind === 'word' && text === '0') throw interceptError(tokens, at);
  if (kind === 'word' && text === '1') {
    tokens.next();
    return [[]];
  }
  return [[shared(tokens, variable(tokens))]];
}

function variable(tokens: Reader): Variable {
  const { kind, text, at } = name(tokens, 'a column name');
  if (kind === 'quoted' || !tokens.accept('('))
    return { label: text, column: text, transforms: [] };
  if (text === 'factor' || text === 'relevel') return factor(tokens, at);

  const transform = TRANSFORMS.find((known) => known === text);
  if (!transform) {
    throw tokens.error(
      `there is no function ${quote(text)}. Choose from ${TRANSFORMS.join(', ')}, factor and relevel.`,
      at,
    );
  }
  const inner = variable(tokens);
  if (inner.factor) throw tokens.error(`${transform}() needs numbers, not categories.`, at);
  if (tokens.peek().text === '+') {
    throw tokens.error('a function takes one column and no arithmetic. log1p(x) is log(x + 1).');
  }
  close(tokens);
  const transforms = [...inner.transforms, transform];
  return { label: `${transform}(${inner.label})`, column: inner.column, transforms };
}

function factor(tokens: Reader, at: number): Variable {
  const inner = variable(tokens);
  if (inner.transforms.length > 0) throw tokens.error('categories need a plain column name.', at);
  let reference = inner.factor?.reference;
  if (tokens.accept(',')) {
    let level = name(tokens, 'the reference level');
    if (level.text === 'ref' && tokens.accept('=')) level = name(tokens, 'the reference level');
    reference = level.text;
  }
  close(tokens);
  return { ...inner, factor: { reference } };
}

function name(tokens: Reader, wanted: string): Token {
  if (!isName(tokens.peek())) throw tokens.error(`expected ${wanted} here.`);
  return tokens.next();
}

function close(tokens: Reader): void {
  if (tokens.accept(')')) return;
  refuseBar(tokens);
  throw tokens.error(
    'expected ")" here. A name or level that has spaces or signs needs quotation marks.',
  );
}

export function usesColumn(terms: readonly Term[], name?: string): boolean {
  return terms.flat().some(({ column }) => column === name);
}
