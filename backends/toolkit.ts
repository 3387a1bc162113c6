/** The shared lowering and name rules as plugins get them, with a default for all that most languages agree on. */

import type { Dialect } from './hdl/dialect.js';
import { lower as lowerFor } from './hdl/lower.js';
import type { NameRules } from './hdl/names.js';
import type { HdlModule } from './hdl/syntax.js';
import type { Context } from './options.js';

/**
 * The rules of a language with these keywords. Unless `spelling` says otherwise, case matters, identifiers are those of
 * C, and there is no way to escape a name.
 */
export function nameRules(keywords: Iterable<string>, spelling: Partial<Omit<NameRules, 'reserved'>> = {}): NameRules {
  const { caseSensitive = true, identifier: given = /[A-Za-z_]\w*/ } = spelling;
  // A pattern that matches only part of a name, or keeps a position between tests, would let illegal names through.
  const identifier = new RegExp(`^(?:${given.source})$`, given.flags.replace(/[gmy]/g, ''));
  const key = (name: string): string => (caseSensitive ? name : name.toLowerCase());
  const reserved = new Set(Array.from(keywords, key));
  const unescaped = (name: string, clashes: boolean): string | undefined =>
    !clashes && identifier.test(name) && !reserved.has(key(name)) ? name : undefined;
  return { reserved, caseSensitive, identifier, verbatim: spelling.verbatim ?? unescaped };
}

/**
 * The design of a back end's context as syntax trees, children first, with legal names and with guards that spell the
 * IR's meaning. What `dialect` leaves out is given the value that asks least of the language.
 */
export function lower(context: Context, dialect: Pick<Dialect, 'language' | 'names'> & Partial<Dialect>): HdlModule[] {
  return lowerFor(context, {
    scheduling: 'blocking',
    checksBounds: true,
    dividesByZero: false,
    wildcards: false,
    readsOutputs: false,
    openOutputs: false,
    operandToName: () => undefined,
    needsName: () => false,
    ...dialect,
  });
}
