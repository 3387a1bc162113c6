/** Turns diagnostics into text: for people, with the source line and a caret, or as one line of JSON each. */
import { isAbsolute, relative, sep } from 'node:path';
import { isFile, readTextFile } from '../frontends/input.js';
import type { Diagnostic, Span } from '../ir/support/diagnostics.js';
import type { MessageFormat } from './design-flags.js';

const colours = { error: '1;31', warning: '1;33', note: '1;36', frame: '1;34', message: '1' } as const;

type Paint = (role: keyof typeof colours, text: string) => string;

/** Control characters could drive the terminal, and those that turn the text's direction could disguise it. */
const unsafe = /[\p{Cc}\u2028\u2029\u202A-\u202E\u2066-\u2069]/gu;

function escaped(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

export function harmless(text: string): string {
  return text.replaceAll('\t', '    ').replace(unsafe, escaped);
}

/** Further lines are indented, so that none can pass for a diagnostic. */
function harmlessLines(text: string): string {
  return text.split('\n').map(harmless).join('\n    ');
}

/** Stack traces have absolute paths. Those below the working directory are shown relative to it. */
function shortPath(path: string): string {
  const short = relative('.', path);
  return !isAbsolute(path) || short.startsWith(`..${sep}`) || isAbsolute(short) ? path : short;
}

/** Finds source lines, reading each file once. A file that is gone or unreadable has none. */
function lineFinder(): (span: Span) => string | undefined {
  const files = new Map<string, readonly string[]>();
  const read = (file: string): string[] => {
    try {
      return isFile(file) ? readTextFile(file).text.split('\n') : [];
    } catch {
      return [];
    }
  };
  return ({ file, line }) => {
    if (line > 0 && !files.has(file)) files.set(file, read(file));
    return files.get(file)?.[line - 1];
  };
}

const shownAround = 80;

/** The part of a line around a column, and the room that the text before the column takes. */
function excerpt(line: string, column: number): [text: string, indent: number] {
  const at = Math.min(Math.max(column - 1, 0), line.length);
  const [from, to] =
    line.length > 2 * shownAround ? [Math.max(at - shownAround, 0), at + shownAround] : [0, line.length];
  const before = (from > 0 ? '…' : '') + harmless(line.slice(from, at));
  return [before + harmless(line.slice(at, to)) + (to < line.length ? '…' : ''), [...before].length];
}

function renderHuman(diagnostic: Diagnostic, lineOf: (span: Span) => string | undefined, paint: Paint): string {
  const { level, code, message, spans, help } = diagnostic;
  const gutter = ' '.repeat(spans.reduce((widest, { line }) => Math.max(widest, String(line).length), 1));
  const lines = [paint(level, `${level}[${harmless(code)}]`) + paint('message', `: ${harmlessLines(message)}`)];
  for (const span of spans) {
    const source = lineOf(span);
    const label = span.label ? ` ${harmless(span.label)}` : '';
    const place = harmless(shortPath(span.file)) + (span.line > 0 ? `:${span.line}:${span.column}` : '');
    lines.push(`${gutter}${paint('frame', '-->')} ${place}${source === undefined && label ? `:${label}` : ''}`);
    if (source === undefined) continue;
    const [text, indent] = excerpt(source, span.column);
    const bar = paint('frame', `${gutter} |`);
    const numbered = `${paint('frame', `${String(span.line).padStart(gutter.length)} |`)} ${text}`.trimEnd();
    lines.push(bar, numbered, `${bar} ${' '.repeat(indent)}${paint(level, `^${label}`)}`);
  }
  if (help) lines.push(`${gutter} ${paint('frame', '=')} ${paint('message', 'help')}: ${harmlessLines(help)}`);
  return `${lines.join('\n')}\n`;
}

function renderJson({ level, code, message, spans, help }: Diagnostic): string {
  const places = spans.map(({ file, line, column, label }) => ({
    file: shortPath(file),
    line,
    column,
    label: label ?? null,
  }));
  return `${JSON.stringify({ level, code, message, spans: places, help: help ?? null }).replace(unsafe, escaped)}\n`;
}

export function renderDiagnostics(diagnostics: readonly Diagnostic[], format: MessageFormat, colour: boolean): string {
  if (format === 'json') return diagnostics.map(renderJson).join('');
  const paint: Paint = (role, text) => (colour ? `\x1b[${colours[role]}m${text}\x1b[0m` : text);
  const lineOf = lineFinder();
  return diagnostics.map((diagnostic) => renderHuman(diagnostic, lineOf, paint)).join('\n');
}
