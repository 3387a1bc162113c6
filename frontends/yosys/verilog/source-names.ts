/** The names that Verilog sources have while Yosys reads them, in place of the user's paths. */
import { ownName } from '../run/own-name.js';

/**
 * A source is called `f0/s.v`, `f1/s.v` and so on. Yosys puts this name into the names of the variables of functions
 * and tasks. So it is part of paths to signals, and must not change.
 */
export function sourceName(index: number): string {
  return `f${index}/s.v`;
}

/** Matches what {@link sourceName} returns. */
export const stagedName = /\bf\d+\/s\.v\b/g;

/** The path under which Yosys opens a source: its name, with the suffix of {@link ownName} on each part. */
export function stagedPath(source: string): string {
  return source.split('/').map(ownName).join('/');
}

/** Turns each {@link stagedPath} in a text from Yosys back into the name of its source. */
export function withSourceNames(text: string): string {
  return text.replace(/\$rtlc\/s\.v\$rtlc/g, '/s.v');
}
