// Rules for the options of the API, which are checked as the flags of a command are.
import { z } from 'zod';
import { InputError } from './errors.js';

export function whole(least: number, most = 2 ** 32 - 1) {
  const error = `a whole number from ${least} to ${most}`;
  return z.int({ error }).min(least, { error }).max(most, { error });
}

export function oneOf(names: readonly string[]) {
  return z.enum(names, { error: `one of ${names.join(', ')}` });
}

export const positive = z
  .number({ error: 'a number above 0' })
  .positive({ error: 'a number above 0' });
export const text = z.string({ error: 'text' });
export const truth = z.boolean({ error: 'true or false' });
export const callback = z.custom((value) => typeof value === 'function', { error: 'a function' });

export const TASK_RULES = {
  onProgress: callback,
  signal: z.instanceof(AbortSignal, { error: 'an AbortSignal' }),
};

/** Every option may be left out; one that has no rule is a mistake. */
export function checkRules(rules: Record<string, z.ZodType>, options: unknown): void {
  const schema = z.strictObject(rules, { error: 'an object' }).partial();
  const issue = schema.safeParse(options).error?.issues[0];
  if (issue?.code === 'unrecognized_keys') {
    const name = [...issue.path, issue.keys[0]].join('.');
    throw new InputError(`There is no option "${name}". Check its spelling.`);
  }
  if (issue) {
    throw new InputError(`The option "${issue.path.join('.')}" must be ${issue.message}.`);
  }
}
