/**
 * Checks the parameters of a part at run time. They may come from JavaScript or the command line, without type checks.
 */
import { checkOptions } from '../ir/builder/declare.js';
import { bitsToCount, type Type, uint } from '../ir/core/types.js';
import { isComposite } from '../ir/language/shapes.js';
import type { RtlNetlist } from '../ir/netlist.js';
import { fail } from '../ir/support/diagnostics.js';

export interface Rule {
  /** Completes "must be …". */
  readonly wanted: string;
  accepts(value: unknown): boolean;
}

export function atLeast(lowest: number): Rule {
  return {
    wanted: `a whole number from ${lowest}`,
    accepts: (value) => Number.isSafeInteger(value) && Number(value) >= lowest,
  };
}

export function optional({ wanted, accepts }: Rule): Rule {
  return { wanted, accepts: (value) => value === undefined || accepts(value) };
}

/** One of a few words, or left out. */
export function choice(...words: readonly string[]): Rule {
  const wanted = words.map((word) => `'${word}'`).join(' or ');
  return optional({ wanted, accepts: (value) => words.some((word) => word === value) });
}

export const size: Rule = atLeast(1);

export const flag: Rule = optional({ wanted: 'true or false', accepts: (value) => typeof value === 'boolean' });

export const list: Rule = {
  wanted: 'an array of numbers',
  accepts: (value) => Array.isArray(value) || (ArrayBuffer.isView(value) && Symbol.iterator in value),
};

export const anyShape: Rule = {
  wanted: 'a type, such as `uint(8)` or a struct',
  accepts: (value) => isComposite(value) || (value instanceof Object && 'signed' in value && 'width' in value),
};

export function refuse(m: RtlNetlist, name: string, wanted: string, value: unknown): never {
  const shown = typeof value === 'string' ? `'${value}'` : Array.isArray(value) ? `[${value}]` : String(value);
  const given = value === undefined ? 'but it is missing' : `not ${shown}`;
  fail('parameter', `the \`${name}\` of \`${m.name}\` must be ${wanted}, ${given}`);
}

/** The parameters of the part `m`, once each has passed its rule. */
export function checked<P extends object>(m: RtlNetlist, parameters: P, rules: Readonly<Record<keyof P, Rule>>): P {
  checkOptions(parameters, Object.keys(rules));
  for (const name in rules) {
    if (!rules[name].accepts(parameters[name])) refuse(m, name, rules[name].wanted, parameters[name]);
  }
  return parameters;
}

/** The type of an index of `count` things. It has at least one bit, so that a part has the same ports at every size. */
export function indexType(count: number): Type {
  return uint(Math.max(1, bitsToCount(count)));
}
