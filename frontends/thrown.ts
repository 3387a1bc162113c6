/** Turns an exception from a generator or a plugin into a diagnostic that shows the place in the user's code. */
import { spawnSync } from 'node:child_process';
import { basename, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { inspect } from 'node:util';
import { DesignError, failAt, type Span, spanAt } from '../ir/support/diagnostics.js';
import { locationInStack } from '../ir/support/location.js';
import { isOutOfMemory, memoryCause, memoryRemedy } from '../ir/support/out-of-memory.js';
import { isFile, readTextFile, spanInText, wholeFile } from './input.js';

const root = new URL('..', import.meta.url);
const ourFolders = ['ir', 'passes', 'flat', 'sim', 'backends', 'frontends', 'bin'].flatMap((folder) => {
  const url = new URL(folder, root);
  return [`${url.href}/`, fileURLToPath(url) + sep];
});

function placeInStack({ stack = '' }: Error): Span[] {
  const isForeign = (frame: string): boolean =>
    /\bnode:|[\\/]node_modules[\\/]|\bdata:/.test(frame) || ourFolders.some((folder) => frame.includes(folder));
  const frames = stack.split('\n').filter((line) => /^\s+at /.test(line) && !isForeign(line));
  return spanAt(locationInStack(frames.join('\n')));
}

/** An import fails before any of the importer has run, so its place has to be looked up in the text. */
function placeOfImport({ message }: Error, entry: string): Span[] {
  const wanted = /(?:Cannot find (?:module|package)|provide an export named) '(.+?)'/.exec(message)?.[1];
  const importer = /(?: imported from |\nRequire stack:\n- )(.+)/.exec(message)?.[1] ?? entry;
  if (wanted === undefined || !isFile(importer)) return [];
  const input = readTextFile(importer);
  const statements = [...input.text.matchAll(/\b(?:import|require|from)\b[^;'"]*['"][^'"\n]*['"]/g)];
  const statement = statements.find(([text]) => text.includes(basename(wanted)));
  return statement ? [spanInText(input, statement.index + statement[0].lastIndexOf(basename(wanted)))] : [];
}

/**
 * Node shows the place of a syntax error in plain JavaScript only when the error is fatal, so `node --check` is run.
 */
function placeOfSyntaxError({ name }: Error, entry: string): Span[] {
  if (name !== 'SyntaxError' || !entry.endsWith('js')) return [];
  const { stderr } = spawnSync(process.execPath, ['--check', '--no-warnings', '--', entry], { encoding: 'utf8' });
  const [, line, indent] = /^.+:(\d+)\n.*\n(\s*)\^/.exec(stderr ?? '') ?? [];
  return line ? [{ file: entry, line: Number(line), column: indent.length + 1 }] : [];
}

/** esbuild counts columns in bytes, from 0. */
function failFromCompiler(file: string, line: number, bytes: number, fault: string): never {
  const text = isFile(file) ? (readTextFile(file).text.split('\n')[line - 1] ?? '') : '';
  const column = Buffer.from(text).subarray(0, bytes).toString().length + 1;
  const help = fault.startsWith('Top-level await') ? 'name the file `.mts`, or export an async function' : undefined;
  failAt([{ file, line, column }], 'syntax', fault, help);
}

/** Reports what the module `file`, or anything that it called, has thrown. */
export function failFromThrow(thrown: unknown, file: string, code: string): never {
  if (thrown instanceof DesignError) throw thrown;
  if (!(thrown instanceof Error)) failAt(wholeFile(file), code, `\`${file}\` threw ${inspect(thrown, { depth: 1 })}`);
  if (thrown.message.startsWith('WebAssembly.') && isOutOfMemory(thrown))
    failAt(wholeFile(file), 'memory', `there is no memory to load \`${file}\`: ${memoryCause}`, memoryRemedy);
  const [, source, line, column, fault] = /^(.+):(\d+):(\d+): ERROR: (.*)$/m.exec(thrown.message) ?? [];
  if (fault) failFromCompiler(source, Number(line), Number(column), fault);
  let spans = placeInStack(thrown);
  if (spans.length === 0)
    spans = [...placeOfImport(thrown, file), ...placeOfSyntaxError(thrown, file), ...wholeFile(file)];
  const text = thrown.message.replace(/\nRequire stack:[\s\S]*| imported from .*/, '');
  failAt(spans.slice(0, 1), code, thrown.name === 'Error' ? text : `${thrown.name}: ${text}`);
}
