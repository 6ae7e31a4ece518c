// docs/reference/commands.md is made from the commands themselves. After changing an option:
//   npx vitest run test/docs/commands --update
import { join } from 'node:path';
import { Command, type Argument, type Option } from 'commander';
import { format } from 'prettier';
import { expect, it } from 'vitest';
import { ROOT } from '../support/markdown.js';

const OPENING = `# Commands

\`phibp COMMAND --help\` prints the same options. RUN is a folder that \`fit\` or \`analyze\` wrote; commands
that only read it also take a zip of it, with \`--out\`.

- Results go to files or standard output. Progress and warnings go to standard error.
- The exit code is 0 on success, also with convergence warnings; 2 for bad input or usage; 1 otherwise.
- A finished run is replaced only with \`--force\`.
- The seed has a fixed default. The same seed, options and device give the same draws.
- \`PHIBP_DEBUG=1\` adds a stack trace to an error.
`;

/** Read in this order; a command that is not named here comes last. */
const ORDER = 'analyze report serve inspect fit resume merge diversity abundance compare'.split(
  ' ',
);

function allCommands() {
  const program = new Command('phibp');
  const modules = import.meta.glob<{ register(program: Command): void }>(
    '../../src/cli/commands/*/command.ts',
    { eager: true },
  );
  for (const module of Object.values(modules)) module.register(program);
  const place = (command: Command) => ORDER.indexOf(command.name()) + 1 || ORDER.length + 1;
  return program.commands.toSorted((a, b) => place(a) - place(b));
}

const sentence = (text: string) => text.charAt(0).toUpperCase() + text.slice(1);
const code = (text: string) => `\`${text}\``;

function table(header: string[], rows: string[][]) {
  const line = (cells: string[]) =>
    `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
  return [header, header.map(() => '-'), ...rows].map(line).join('\n');
}

function meaning(item: Option | Argument) {
  const { description, argChoices, defaultValue } = item;
  const choices = argChoices ? `: ${argChoices.map(code).join(', ')}` : '';
  const usual = defaultValue === undefined ? '' : ` (default: ${code(String(defaultValue))})`;
  const required = 'mandatory' in item && item.mandatory ? ' (required)' : '';
  return sentence(description).replace(/[*<]/g, '\\$&') + choices + usual + required;
}

const optionRows = ({ options }: Command) =>
  options.filter(({ hidden }) => !hidden).map((option) => [code(option.flags), meaning(option)]);

/** A command that has all the options of `fit` points there. */
function section(command: Command, fit: Command) {
  const ofFit = optionRows(fit).map(String);
  const all = optionRows(command);
  const inherits = command !== fit && ofFit.every((row) => all.map(String).includes(row));
  const rows = [
    ...command.registeredArguments.map((argument) => [code(argument.name()), meaning(argument)]),
    ...all.filter((row) => !inherits || !ofFit.includes(String(row))),
  ];
  return [
    `## ${command.name()}`,
    `${sentence(command.description())}.`,
    `\`\`\`text\nphibp ${command.name()} ${command.usage()}\n\`\`\``,
    table(['Argument or option', 'Meaning'], rows),
    ...(inherits ? ['It also takes every option of [`fit`](#fit).'] : []),
  ];
}

it('docs/reference/commands.md lists every command with its own options', async () => {
  const commands = allCommands();
  const [fit] = commands.filter((command) => command.name() === 'fit');
  const index = commands.map((one) => [
    `[${code(one.name())}](#${one.name()})`,
    sentence(one.description()),
  ]);
  const parts = [
    OPENING,
    table(['Command', 'Does'], index),
    ...commands.flatMap((one) => section(one, fit)),
  ];
  const page = await format(parts.join('\n\n'), { parser: 'markdown', printWidth: 100 });
  await expect(page).toMatchFileSnapshot(join(ROOT, 'docs/reference/commands.md'));
});
