/**
 * Stages the files that Yosys reads: each is decoded and copied under a name of ours, such as `f0/s.v`. So no path of
 * the user's enters a script, and the bundled and a native Yosys find the same files.
 */
import { dirname, isAbsolute, join, posix, resolve } from 'node:path';
import { failAt, type Span } from '../../../ir/support/diagnostics.js';
import { type Input, isFile, readTextFile, spanInText, wholeFile } from '../../input.js';
import { ownName } from '../run/own-name.js';
import { segmentsOf } from '../run/run.js';
import { withMarksAsAttributes } from './marks.js';
import { sourceName, stagedPath } from './source-names.js';

const commentOrString = /\/\/.*|\/\*[\s\S]*?\*\/|"(?:[^"\\\n]|\\.)*"/;
const namedFile = /(`include\s*|\$readmem[hb]\s*\(\s*)"([^"\n]+)"/;
const escapedName = /\\\S+/;
const foreignSpace = /([\u00A0\u2000-\u200B\u202F\u3000\uFEFF])/;

const anyOf = (...patterns: RegExp[]): RegExp => new RegExp(patterns.map(({ source }) => source).join('|'), 'g');

/**
 * Matches a file name in an `include` or `$readmem`. It also matches comments, strings and escaped names, to skip them.
 */
const reference = anyOf(namedFile, commentOrString, escapedName);

/** Text from web pages and joined files has spaces beyond ASCII, which Yosys takes for the end of the file. */
function withPlainSpaces(text: string): string {
  const pattern = anyOf(commentOrString, foreignSpace);
  return /\P{ASCII}/u.test(text) ? text.replace(pattern, (match, space?: string) => (space ? ' ' : match)) : text;
}

/** The bundled Yosys has its own `share` in the working directory, so an include under that name is staged here. */
export const includeDirectory = ownName('include');

/** The lines of a source, with comments and strings blanked out. */
function codeLines({ text }: Input): string[] {
  return text.replace(anyOf(commentOrString), (match) => match.replace(/.+/g, ' ')).split('\n');
}

export class Stage {
  readonly files = new Map<string, Uint8Array>();
  readonly #sources = new Map<string, Input>();
  readonly #lines = new Map<string, readonly string[]>();
  readonly #code = new Map<string, readonly string[]>();
  #defparams: ReadonlySet<string> | undefined;
  /** By absolute path. */
  readonly #names = new Map<string, string>();
  /** The file behind each name that Yosys computed, by that name as the bundle's file system takes it. */
  readonly #computed = new Map<string, string>();

  constructor(private readonly includeDirectories: readonly string[]) {}

  /** Stages a source and the files that it names with a string literal, and returns its staged name. */
  addSource(input: Input): string {
    const pending: [name: string, input: Input][] = [];
    const nameFor = (file: string, read: () => Input): string => {
      let name = this.#names.get(resolve(file));
      if (name === undefined) {
        name = sourceName(this.#names.size);
        this.#names.set(resolve(file), name);
        pending.push([name, read()]);
      }
      return name;
    };
    const first = nameFor(input.file, () => input);
    for (const [name, source] of pending) {
      const prepared = withMarksAsAttributes(withPlainSpaces(source.text));
      const text = prepared.replace(reference, (whole, lead?: string, wanted?: string) => {
        const file = wanted === undefined ? undefined : this.#find(wanted, source);
        return file === undefined ? whole : `${lead}"${stagedPath(nameFor(file, () => readTextFile(file)))}"`;
      });
      this.#sources.set(name, source);
      // The bytes of a string are part of the design.
      this.files.set(stagedPath(name), Buffer.from(text, source.encoding === 'latin1' ? 'latin1' : 'utf8'));
    }
    return first;
  }

  /** Stages an included file whose name comes from a macro. Returns whether a new file was staged. */
  addInclude(wanted: string): boolean {
    const file = [...this.#sources.values()].map((source) => this.#find(wanted, source)).find((found) => found);
    const path = segmentsOf(wanted)[0] === 'share' && !isAbsolute(wanted) ? `${includeDirectory}/${wanted}` : wanted;
    if (file === undefined || !this.#reserve(path, file)) return false;
    this.files.set(path, Buffer.from(`\`include "${stagedPath(this.addSource(readTextFile(file)))}"\n`));
    return true;
  }

  /** Stages a file of memory contents whose name the source `from` computes. Returns whether a new file was staged. */
  addContents(wanted: string, from: string): boolean {
    const source = this.#sources.get(from);
    const add = (name: string): boolean => {
      const file = source && this.#find(name, source);
      const path = isAbsolute(name) ? name : `${dirname(stagedPath(from))}/${name}`;
      if (file === undefined || !this.#reserve(path, file)) return false;
      this.files.set(path, Buffer.from(readTextFile(file).text));
      return true;
    };
    if (!add(wanted)) return false;
    // Each missing file costs a run of Yosys. So if this name is a string in the sources, the files that other strings
    // name in the same directory and with the same extension are staged now too.
    const strings = [...this.#sources.values()].flatMap(({ text }) => text.match(/"[^"\n]*"/g) ?? []);
    const names = new Set(strings.map((string) => string.slice(1, -1)));
    const isAlike = (name: string): boolean =>
      posix.extname(name) === posix.extname(wanted) && posix.dirname(name) === posix.dirname(wanted);
    if (names.has(wanted)) for (const name of names) if (isAlike(name)) add(name);
    return true;
  }

  /** Strings that name one file but would open another, as `x.hex` does once `../x.hex` is staged. */
  confusedNames(): { name: string; opened: string }[] {
    if (this.#computed.size === 0) return [];
    return [...this.#sources].flatMap(([staged, source]) => {
      const strings = [...source.text.matchAll(reference)].filter(([text]) => text.startsWith('"'));
      return [...new Set(strings.map(([text]) => text.slice(1, -1)))].flatMap((name) => {
        const paths = [name, `${dirname(stagedPath(staged))}/${name}`];
        const opened = paths.map((path) => this.#computed.get(segmentsOf(path).join('/'))).find((file) => file);
        const meant = opened && this.#find(name, source);
        return opened && meant && resolve(opened) !== resolve(meant) ? [{ name, opened }] : [];
      });
    });
  }

  /** The user's files behind the staged ones. */
  get paths(): string[] {
    return [...this.#sources.values()].map(({ file }) => file).concat([...this.#computed.values()]);
  }

  /** The user's name for a staged file. */
  fileName(name: string): string {
    return this.#sources.get(name)?.file ?? name;
  }

  /** A line of a staged source. Yosys's messages give no column, so it points at the start of the line's text. */
  spans(name: string, line: number): Span[] {
    const source = this.#sources.get(name);
    if (!source) return [];
    if (line === 0) return wholeFile(source.file);
    const lines = this.#lines.get(name) ?? source.text.trimEnd().split('\n');
    this.#lines.set(name, lines);
    const present = Math.min(line, lines.length);
    return [{ file: source.file, line: present, column: lines[present - 1].search(/\S|$/) + 1 }];
  }

  /** The first character beyond ASCII in a line of a staged source, unless it is in a comment at the line's end. */
  foreignCharacter(name: string, line: number): string | undefined {
    const text = this.#sources.get(name)?.text.split('\n', line).at(-1) ?? '';
    return /\P{ASCII}/u.exec(text.split('//')[0])?.[0];
  }

  /** The code around a line of a staged source, from the semicolon before that line to the one at or after its end. */
  statementsAt(name: string, line: number): string {
    const source = this.#sources.get(name);
    const lines = this.#code.get(name) ?? (source ? codeLines(source) : []);
    this.#code.set(name, lines);
    if (line < 1 || line > lines.length) return '';
    let first = line - 1;
    while (first > 0 && !lines[first - 1].includes(';')) first--;
    let last = line - 1;
    while (last < lines.length - 1 && !/;\s*$/.test(lines[last])) last++;
    return [lines[first - 1]?.split(';').at(-1), ...lines.slice(first, last + 1)].join('\n');
  }

  /** Whether a `defparam` in some source mentions this name. */
  setsByDefparam(parameter: string): boolean {
    this.#defparams ??= new Set(
      [...this.#sources.values()]
        .flatMap(
          (source) =>
            codeLines(source)
              .join('\n')
              .match(/\bdefparam\b[^;]*/g) ?? [],
        )
        .flatMap((statement) => statement.match(/[\w$]+/g) ?? []),
    );
    return this.#defparams.has(parameter);
  }

  /** Where a source has this string. */
  spansOfString(text: string): Span[] {
    for (const source of this.#sources.values()) {
      const position = source.text.indexOf(`"${text}"`);
      if (position >= 0) return [spanInText(source, position)];
    }
    return [];
  }

  /** In Yosys's order: the working directory, that of the source, then the `-I` directories. */
  #find(wanted: string, source: Input): string | undefined {
    const path = wanted.replace(/\\+/g, '/');
    const directories = ['.', dirname(source.file), ...this.includeDirectories];
    return (isAbsolute(path) ? [path] : directories.map((directory) => join(directory, path))).find(isFile);
  }

  #reserve(path: string, file: string): boolean {
    const key = segmentsOf(path).join('/');
    const other = this.#computed.get(key) ?? file;
    if (resolve(other) !== resolve(file)) {
      const message = `the computed file names \`${other}\` and \`${file}\` cannot be told apart inside Yosys`;
      failAt(wholeFile(file), 'unsupported', message, 'rename one of the files');
    }
    this.#computed.set(key, file);
    return !this.files.has(path);
  }
}
