/**
 * Reads file lists, as simulators take them with `-f`. A list holds paths, further lists, `+incdir+`, `+define+`, `-I`, `-D`,
 * `-y` and `-v`, with comments and environment variables.
 */
import { existsSync, realpathSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import { failAt } from '../ir/support/diagnostics.js';
import { type Input, isFile, readTextFile, spanInText } from './input.js';
import type { ReadDesignOptions } from './options.js';

export function isFileList(path: string): boolean {
  return /\.f$/i.test(path);
}

/** Flags of simulators and linters that change nothing about the hardware. */
const ignoredFlag = /^(-sv|-sverilog|\+v2k|-g20\d\d|-W.+|\+(libext|timescale)\+.*|-timescale=.*)$/;

/** A comment, a continued line or a word. Inside a word, `//` starts a comment only before a space: a path may hold it. */
const word = /\/\/.*|#.*|\/\*[\s\S]*?\*\/|\\\n|(?:\\"|"(?:\\"|(?!\\")[^"\n])*"|(?!\/\/\s)[^\s"])+|"/g;

/** All that some lists name. */
export class FileLists {
  readonly paths: string[] = [];
  readonly #includeDirectories: string[] = [];
  readonly #libraryDirectories: string[] = [];
  readonly #libraryFiles: string[] = [];
  readonly #defines = new Map<string, string>();
  /** By real path. It is `false` while the list is being read. */
  readonly #done = new Map<string, boolean>();

  constructor(readonly given: ReadDesignOptions) {}

  /** The user's options with those of the lists. The user's macros win. */
  get options(): ReadDesignOptions {
    const { defines, includeDirectories = [], libraryDirectories = [], libraryFiles = [] } = this.given;
    return {
      ...this.given,
      defines: { ...Object.fromEntries(this.#defines), ...defines },
      includeDirectories: [...includeDirectories, ...this.#includeDirectories],
      libraryDirectories: [...libraryDirectories, ...this.#libraryDirectories],
      libraryFiles: [...libraryFiles, ...this.#libraryFiles],
    };
  }

  read(path: string): void {
    const list = readTextFile(path);
    this.given.onFileUsed?.(path);
    const key = isFile(path) ? realpathSync(path) : path;
    if (this.#done.has(key)) return;
    this.#done.set(key, false);
    const words = [...list.text.matchAll(word)]
      .filter(([text]) => !/^(\/\/|#|\/\*[\s\S]*\*\/$|\\\n)/.test(text))
      .reverse();
    for (let next = words.pop(); next; next = words.pop()) {
      const { index } = next;
      const refuse = (message: string, help?: string): never =>
        failAt([spanInText(list, index)], 'input', message, help);
      const expanded = (text: string): string =>
        text.replace(/\\(")|"/g, '$1').replace(/\$(?:\{(\w+)\}|\((\w+)\)|(\w+))/g, (whole, ...names) => {
          const name = names.find(Boolean);
          return (
            process.env[name] ??
            (isFile(join(dirname(path), text)) ? whole : refuse(`the environment variable \`${name}\` is not set`))
          );
        });
      const text = expanded(next[0]);
      this.#take(list, text, () => expanded(words.pop()?.[0] ?? refuse(`\`${text}\` needs a value`)), refuse);
    }
    this.#done.set(key, true);
  }

  #take(list: Input, text: string, argument: () => string, refuse: (message: string, help?: string) => never): void {
    // Tools differ in where a relative path starts. The list's own directory comes first, as `--split` needs.
    const located = (path: string): string => {
      const beside = isAbsolute(path) ? path : join(dirname(list.file), path);
      return existsSync(beside) || !existsSync(path) ? beside : path;
    };
    const file = (path: string): string =>
      isFile(located(path))
        ? located(path)
        : refuse(`cannot find \`${path}\``, 'rtlc looks beside the list, and in the working directory');
    const define = (macro: string): unknown =>
      this.#defines.set(macro.split('=')[0], macro.includes('=') ? macro.slice(macro.indexOf('=') + 1) : '1');
    const values = text.split('+').slice(2).filter(Boolean);
    if (text.startsWith('+incdir+')) this.#includeDirectories.push(...values.map(located));
    else if (text.startsWith('+define+')) values.forEach(define);
    else if (text.startsWith('-I')) this.#includeDirectories.push(located(text.slice(2) || argument()));
    else if (text.startsWith('-D')) define(text.slice(2) || argument());
    else if (text === '-y') this.#libraryDirectories.push(located(argument()));
    else if (text === '-v') this.#libraryFiles.push(file(argument()));
    else if (text === '-f' || text === '-F' || isFileList(text)) {
      const path = file(isFileList(text) ? text : argument());
      if (this.#done.get(realpathSync(path)) === false) refuse(`the list \`${path}\` contains itself`);
      this.read(path);
    } else if (!/^[-+]/.test(text)) this.paths.push(file(text));
    else if (!ignoredFlag.test(text))
      refuse(`a file list cannot hold \`${text}\``, 'it takes paths, -f, -y, -v, +incdir+ and +define+');
  }
}
