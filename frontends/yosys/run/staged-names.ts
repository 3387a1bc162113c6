/**
 * The names of the files that rtlc gives to Yosys. Yosys looks among them for each file that a source asks for, so
 * they carry a mark that keeps them apart from the user's names.
 */

export function ownName(name: string): string {
  return `${name}$rtlc`;
}

/**
 * A source is known as `f0/s.v` everywhere but inside Yosys. That name is part of the names that Yosys gives to the
 * variables of functions and tasks, and so of paths to signals.
 */
export function sourceName(index: number): string {
  return `f${index}/s.v`;
}

/** Matches what {@link sourceName} returns. */
export const stagedName = /\bf\d+\/s\.v\b/g;

/** The path under which Yosys opens a source. */
export function markedPath(source: string): string {
  return source.split('/').map(ownName).join('/');
}

/** Text from Yosys, with the sources under their plain names. */
export function withoutMarks(text: string): string {
  return text.replace(/\$rtlc\/s\.v\$rtlc/g, '/s.v');
}
