/** The flags of every subcommand that reads a design. */
import { type Command, InvalidArgumentError, Option } from 'commander';
import type { DesignParameter, ReadDesignOptions } from '../frontends/options.js';
import type { LintLevel } from '../ir/lints/reporter.js';

export type MessageFormat = 'human' | 'json';

export type Setting = readonly [name: string, value: DesignParameter, real: boolean];

export interface DesignFlags {
  readonly top?: string;
  readonly parameter?: readonly Setting[];
  readonly define?: readonly (readonly [string, string])[];
  readonly include?: readonly string[];
  readonly undefine?: readonly string[];
  readonly fileList?: readonly string[];
  readonly library?: readonly string[];
  readonly reader?: ReadDesignOptions['reader'];
  readonly yosys?: string;
  readonly plugin?: readonly string[];
  /** From `--allow`, `--warn`, `--deny` and `--forbid`, in the order of the command line. */
  readonly lints?: readonly (readonly [string, LintLevel])[];
  readonly capLints?: LintLevel;
  readonly messageFormat: MessageFormat;
}

export const inputsHelp =
  'a generator (.ts, .js), Verilog (.v, .sv), a file list (.f), or rtlc or Yosys JSON; - is standard input';

const levelHelp: Readonly<Record<LintLevel, string>> = {
  allow: 'hide a lint',
  warn: 'show a lint as a warning',
  deny: 'make a lint an error; `warnings` stands for all that warn',
  forbid: 'deny a lint, whatever later flags say',
};

/** A number or boolean where the text spells one, and else a string. Double quotes force a string. */
function parameterValue(text: string): DesignParameter {
  if (/^".*"$/s.test(text)) return text.slice(1, -1);
  if (text === 'true' || text === 'false') return text === 'true';
  const [, sign, digits] = /^([-+]?)(\d[\d_]*|0x[\da-f][\da-f_]*|0b[01][01_]*|0o[0-7][0-7_]*)$/i.exec(text) ?? [];
  if (!digits) return /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(text) ? Number(text) : text;
  const integer = BigInt(digits.replaceAll('_', '')) * (sign === '-' ? -1n : 1n);
  return Number.isSafeInteger(Number(integer)) ? Number(integer) : integer;
}

export function parameter(text: string): Setting {
  const equals = text.indexOf('=');
  if (equals < 1) throw new InvalidArgumentError('Write NAME=VALUE.');
  const spelling = text.slice(equals + 1);
  const value = parameterValue(spelling);
  return [text.slice(0, equals), value, typeof value === 'number' && /^[-+]?[\d.]*[.e]/i.test(spelling)];
}

function macro(text: string): [string, string] {
  const equals = text.indexOf('=');
  return equals < 0 ? [text, '1'] : [text.slice(0, equals), text.slice(equals + 1)];
}

export function listOf<T>(parse: (text: string) => T): (text: string, earlier?: readonly T[]) => T[] {
  return (text, earlier = []) => [...earlier, parse(text)];
}

export function addPluginFlag(command: Command): Command {
  return command.option('--plugin <module>', 'load back ends and passes from a file or a package', listOf(String));
}

export function addDesignFlags(command: Command): Command {
  addPluginFlag(command.optionsGroup('Reading:'))
    .option('--top <name>', 'the top module, where several could be')
    .option('-P, --parameter <name=value>', 'set a parameter of the generator or the top module', listOf(parameter))
    .option('-D, --define <name[=text]>', 'define a Verilog macro', listOf(macro))
    .option('-U, --undefine <name>', 'leave out a predefined macro', listOf(String))
    .option('-f, --file-list <file>', 'read the files and flags that this list names', listOf(String))
    .option('-y, --library <directory>', 'look here for the file of a module', listOf(String))
    .option('-I, --include <directory>', 'look here for included files and memory contents', listOf(String))
    .addOption(new Option('--reader <name>', 'read Verilog with this reader alone').choices(['rtlc', 'yosys']))
    .option('--yosys <path>', 'run this Yosys, not the bundled one')
    .optionsGroup('Messages:');
  for (const [level, help] of Object.entries(levelHelp)) {
    command.option(`--${level} <lint>`, help).on(`option:${level}`, (names: string) => {
      const chosen = names.split(',').map((name) => [name, level]);
      command.setOptionValue('lints', [...(command.getOptionValue('lints') ?? []), ...chosen]);
    });
  }
  const formats: MessageFormat[] = ['human', 'json'];
  return command
    .addOption(new Option('--cap-lints <level>', 'report no lint above this level').choices(Object.keys(levelHelp)))
    .addOption(new Option('--message-format <format>', 'how to print diagnostics').choices(formats).default('human'));
}

export function readOptionsFrom(flags: DesignFlags): ReadDesignOptions {
  const { top, parameter = [], define = [], undefine, include, library, fileList, reader, yosys } = flags;
  const parameters = Object.fromEntries(parameter);
  const defines = Object.fromEntries(define);
  const latest = new Map(parameter.map(([name, , real]) => [name, real]));
  const realParameters = [...latest.keys()].filter((name) => latest.get(name));
  return {
    top,
    parameters,
    realParameters,
    defines,
    undefine,
    includeDirectories: include,
    libraryDirectories: library,
    fileLists: fileList,
    reader,
    yosys,
  };
}
