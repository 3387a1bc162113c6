/**
 * Rebuilds an `if` or `switch` with only some of its bodies. An arm that has become empty stays if a later arm would
 * otherwise run in its place.
 */

import type { Branch, Case, If, Pattern, Statement, Switch } from '../../ir/core/statements.js';
import { binary } from '../../ir/logic/expressions.js';
import type { RtlSignal } from '../../ir/signal.js';
import { appendTo } from '../../ir/support/collections.js';

/** The bodies that are left, by their place in `bodiesOf` and in that order. There is one at least, and none is empty. */
export type Arms = ReadonlyMap<number, readonly Statement[]>;

/** If a chain is split into more statements than this, a long run of empty arms becomes one arm in each of them. */
const fewShares = 4;
const longRun = 16;

/** With more kinds of wildcard than this, finding the overlaps would cost more than keeping every case. */
const careMasksAtMost = 64;

/** A function that gives the `or` of a run of conditions. It is made of aligned blocks, which all runs share. */
function runJoiner(branches: readonly Branch[]): (from: number, to: number) => RtlSignal {
  /** By the position of their middle, which no two blocks have in common. */
  const blocks = new Map<number, RtlSignal>();
  const block = (from: number, length: number): RtlSignal => {
    if (length === 1) return branches[from].condition;
    const half = length / 2;
    const any = blocks.get(from + half) ?? binary('or', block(from, half), block(from + half, half));
    blocks.set(from + half, any);
    return any;
  };
  return (from, to) => {
    const terms: RtlSignal[] = [];
    for (let at = from, length = 1; at < to; at += length) {
      length = 1;
      while (at % (2 * length) === 0 && at + 2 * length <= to) length *= 2;
      terms.push(block(at, length));
    }
    return terms.reduce((left, right) => binary('or', left, right));
  };
}

function ifNarrower(statement: If, shares: number): (arms: Arms) => If {
  const { branches } = statement;
  const anyOf = runJoiner(branches);
  return (arms) => {
    const kept: Branch[] = [];
    let next = 0;
    for (const [position, body] of arms) {
      if (shares > fewShares && position - next > longRun) kept.push({ condition: anyOf(next, position), body: [] });
      else for (; next < position; next++) kept.push({ condition: branches[next].condition, body: [] });
      if (position < branches.length) kept.push({ condition: branches[position].condition, body });
      next = position + 1;
    }
    return { ...statement, branches: kept, otherwise: arms.get(branches.length) ?? [] };
  };
}

/** A function that gives lists of the cases that share a value with a pattern, unless that is too costly to know. */
function overlapFinder(cases: readonly Case[]): ((pattern: Pattern) => number[][]) | undefined {
  const byCare = new Map<bigint, { readonly value: bigint; readonly position: number }[]>();
  for (const [position, { patterns }] of cases.entries()) {
    for (const { value, care } of patterns) appendTo(byCare, care, { value, position });
    if (byCare.size > careMasksAtMost) return undefined;
  }
  const kinds = [...byCare].map(([care, entries]) => ({
    care,
    entries,
    tables: new Map<bigint, Map<string, number[]>>(),
  }));
  return (pattern) =>
    kinds.map(({ care, entries, tables }) => {
      const common = care & pattern.care;
      let table = tables.get(common);
      if (!table) {
        table = new Map();
        for (const { value, position } of entries) appendTo(table, (value & common).toString(32), position);
        tables.set(common, table);
      }
      return table.get((pattern.value & common).toString(32)) ?? [];
    });
}

function switchNarrower(statement: Switch): (arms: Arms) => Switch {
  const { cases } = statement;
  const overlapping = overlapFinder(cases);
  const needed = (arms: Arms): Iterable<number> => {
    if (!overlapping || arms.has(cases.length)) return cases.keys();
    const lists = new Set([...arms.keys()].flatMap((position) => cases[position].patterns.flatMap(overlapping)));
    return [...new Set([...arms.keys(), ...[...lists].flat()])].sort((left, right) => left - right);
  };
  return (arms) => {
    const kept: Case[] = [];
    /** The patterns of the latest run of emptied cases, which become one case. */
    let emptied: Pattern[] | undefined;
    for (const position of needed(arms)) {
      const { patterns } = cases[position];
      const body = arms.get(position);
      if (body) {
        kept.push({ patterns, body });
        emptied = undefined;
      } else if (emptied) for (const pattern of patterns) emptied.push(pattern);
      else {
        emptied = [...patterns];
        kept.push({ patterns: emptied, body: [] });
      }
    }
    return { ...statement, cases: kept, otherwise: arms.get(cases.length) ?? [] };
  };
}

/** A function to call once for each of the `shares` that a statement is cut into. */
export function narrower(statement: If | Switch, shares: number): (arms: Arms) => If | Switch {
  return statement.kind === 'if' ? ifNarrower(statement, shares) : switchNarrower(statement);
}
