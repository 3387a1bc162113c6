/**
 * The lowering and the naming rules, as they are offered to plugins. Most settings of a language have a default here.
 */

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
 * Lowers the design of a back end's context to syntax trees, children first. The trees have legal names, and guards
 * that keep the IR's meaning. A key that `dialect` leaves out gets the value that demands least of the language.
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
