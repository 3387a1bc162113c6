/** The files of a design, and the way back from a token to its file, line and column. */
import type { Span } from '../../../ir/support/diagnostics.js';
import type { SourceLocation } from '../../../ir/support/location.js';

export interface SourceFile {
  readonly file: string;
  readonly text: string;
  /** In a file that is no Unicode, each character of a string literal is one byte. */
  readonly encoding?: 'utf8' | 'utf16le' | 'latin1';
}

/** How the reader gets at other files. It has no file system of its own, so that it runs in a browser too. */
export interface Files {
  /** The file that a source names in an `` `include `` or a `$readmemh`, if there is one. */
  find(name: string, namedIn: string): SourceFile | undefined;
  /** The file in a library directory that should hold this module, if there is one. */
  findModule(name: string): SourceFile | undefined;
}

/**
 * Where a token stands. From 0 up it counts the characters of all files, one file after the other. A negative one stands
 * for a token that a macro gave.
 */
export type Position = number;

interface Placed {
  readonly source: SourceFile;
  readonly start: Position;
  readonly includedAt: Position | undefined;
  lineStarts?: number[];
}

/** A message shows at most this many of the macros and includes that led to its place. */
const shownLinks = 4;

/** The index of the last of the rising numbers that is not above `value`. */
function lastUpTo(count: number, numberAt: (index: number) => number, value: number): number {
  let [low, high] = [0, count - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (numberAt(middle) <= value) low = middle;
    else high = middle - 1;
  }
  return low;
}

export class Sources {
  readonly #files: Placed[] = [];
  #end: Position = 0;
  /** For each token that a macro gave: where it stands in the macro's text, where the macro was used, and how deep. */
  readonly #defined: Position[] = [];
  readonly #used: Position[] = [];
  readonly #depths: number[] = [];

  /** Returns the position of the file's first character. */
  add(source: SourceFile, includedAt?: Position): Position {
    const start = this.#end;
    this.#files.push({ source, start, includedAt });
    this.#end += source.text.length + 1;
    return start;
  }

  /** A position for a token of a macro's text, in one use of that macro. */
  expanded(defined: Position, used: Position): Position {
    this.#defined.push(defined);
    this.#used.push(used);
    return -this.#depths.push(this.depthOf(used) + 1);
  }

  /** The number of macros inside each other that gave the token. */
  depthOf(position: Position): number {
    return position < 0 ? this.#depths[-position - 1] : 0;
  }

  fileOf(position: Position): SourceFile {
    return this.#placed(this.#outermost(position)).source;
  }

  /** For a token that a macro gave, this is where the macro was used. */
  locationOf(position: Position): SourceLocation {
    const at = this.#outermost(position);
    const placed = this.#placed(at);
    const { file, text } = placed.source;
    placed.lineStarts ??= [0, ...Array.from(text.matchAll(/\n/g), ({ index }) => index + 1)];
    const { lineStarts, start } = placed;
    const line = lastUpTo(lineStarts.length, (index) => lineStarts[index], at - start);
    return { file, line: line + 1, column: at - start - lineStarts[line] + 1 };
  }

  /** The place of a token, and then the macros and includes that led to it. */
  spansOf(position: Position): Span[] {
    const links: Span[] = [];
    for (let at = position; at < 0 && links.length < shownLinks; at = this.#used[-at - 1]) {
      links.push({ ...this.locationOf(this.#defined[-at - 1]), label: 'in this macro' });
    }
    let { includedAt } = this.#placed(this.#outermost(position));
    for (; includedAt !== undefined && links.length < shownLinks; ) {
      links.push({ ...this.locationOf(includedAt), label: 'included here' });
      includedAt = this.#placed(this.#outermost(includedAt)).includedAt;
    }
    return [this.locationOf(position), ...links];
  }

  #outermost(position: Position): Position {
    let at = position;
    while (at < 0) at = this.#used[-at - 1];
    return at;
  }

  #placed(position: Position): Placed {
    const files = this.#files;
    return files[lastUpTo(files.length, (index) => files[index].start, position)];
  }
}
