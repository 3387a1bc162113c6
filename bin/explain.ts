/** `rtlc explain`: explains one lint, or lists them all. */
import type { Command } from 'commander';
import { lintGroups, lintNames, lintTable, warningsGroup } from '../ir/lints/table.js';
import { suggest } from '../ir/support/suggest.js';
import { exitCodes } from './exit-codes.js';
import { printResult } from './standard-output.js';
import { renderTable } from './table.js';

const examples = `
Examples:
  rtlc explain
  rtlc explain clock-crossing`;

const warningsMeaning = 'every lint that would otherwise warn';

function wrapped(text: string): string {
  return text.replace(/(.{1,100})(?: |$)/g, '$1\n');
}

function tableOf(names: readonly string[]): string {
  const lints = [...lintTable].filter(([name]) => names.includes(name));
  return renderTable(
    lints.map(([name, { level, summary }]) => ['', name, level, summary]),
    4,
  );
}

function overview(): string {
  const groups = [...lintGroups].map(([name, members]) => ['', name, members.join(', ')]);
  return `Lints:\n${tableOf(lintNames)}\nGroups:\n${renderTable([...groups, ['', warningsGroup, warningsMeaning]], 3)}`;
}

function explanation(name: string): string | undefined {
  if (name === warningsGroup) return `${name} is a group: ${warningsMeaning}.\n`;
  const members = lintGroups.get(name);
  if (members) return `${name} is a group:\n${tableOf(members)}`;
  const lint = lintTable.get(name);
  if (!lint) return undefined;
  const { level, summary, advice, example } = lint;
  return [
    `${name} (${level} by default)\n`,
    wrapped(`${summary}.`),
    ...(example ? [example.map((line) => `    ${line}\n`).join('')] : []),
    wrapped(advice),
    `Set its level with --allow, --warn, --deny or --forbid ${name}.\n`,
  ].join('\n');
}

async function explain(name: string | undefined): Promise<void> {
  const text = name === undefined ? overview() : explanation(name);
  if (text) {
    await printResult(text);
    return;
  }
  const { renderDiagnostics } = await import('./render.js');
  const message = `there is no lint \`${name}\``;
  const help = suggest(name ?? '', lintNames);
  process.stderr.write(
    renderDiagnostics([{ level: 'error', code: 'usage', message, spans: [], help }], 'human', false),
  );
  process.exitCode = exitCodes.usage;
}

export function addExplainCommand(program: Command): void {
  program
    .command('explain')
    .description('explain a lint, or list them all')
    .argument('[lint]', 'the name of a lint or group')
    .addHelpText('after', examples)
    .action(explain);
}
