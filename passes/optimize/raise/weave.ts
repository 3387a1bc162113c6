/**
 * Merges the statements of different targets where they test the same condition, as they probably did in the source.
 */

import type { Branch, Case, If, Pattern, Statement, Switch } from '../../../ir/core/statements.js';
import { alwaysAssigned } from '../../../ir/logic/coverage.js';
import { appendTo } from '../../../ir/support/collections.js';

type Body = readonly Statement[];

/** Statements that lie deeper than this many levels are not merged, which limits the nesting of the result. */
const deepest = 64;

/** Statements with one key can become one statement. */
function keyOf(statement: Statement): number {
  switch (statement.kind) {
    case 'if':
      return 2 * statement.branches[0].condition.id;
    case 'switch':
      return 2 * statement.subject.id + 1;
    // These never reach `take`, which merges only choices: `advance` passes assignments on, and raising makes no process.
    case 'assign':
    case 'process':
      return -1;
  }
}

/** One body that runs each of the bodies in its own order. No two of them may assign the same target. */
export function weave(bodies: readonly Body[], depth = 0): Body {
  const sequences = bodies.filter(({ length }) => length > 0);
  if (sequences.length <= 1 || depth >= deepest) return sequences.flat();
  const woven: Statement[] = [];
  /** The sequences whose next statement has each key, and how many statements with it are still to come after those. */
  const ready = new Map<number, [sequence: Body, position: number][]>();
  const later = new Map<number, number>();
  const complete = new Set<number>();
  for (const statement of sequences.flat()) later.set(keyOf(statement), (later.get(keyOf(statement)) ?? 0) + 1);
  const advance = (sequence: Body, from: number): void => {
    let position = from;
    while (sequence[position]?.kind === 'assign') woven.push(sequence[position++]);
    if (position === sequence.length) return;
    const key = keyOf(sequence[position]);
    appendTo(ready, key, [sequence, position]);
    later.set(key, (later.get(key) ?? 1) - 1);
    if (later.get(key) === 0) complete.add(key);
  };
  for (const sequence of sequences) advance(sequence, 0);
  // A live iterator meets what is added later, and unlike a fresh one does not pass all the deleted entries again.
  for (const [key] of ready) {
    for (const each of complete) take(each);
    take(key);
  }
  return woven;

  function take(key: number): void {
    const group = ready.get(key) ?? [];
    ready.delete(key);
    complete.delete(key);
    const heads = group.map(([sequence, position]) => sequence[position]);
    if (heads.length === 1) woven.push(heads[0]);
    else if (heads[0]?.kind === 'if')
      woven.push(
        weaveIfs(
          heads.filter((each) => each.kind === 'if'),
          depth,
        ),
      );
    else
      for (const each of weaveSwitches(
        heads.filter((head) => head.kind === 'switch'),
        depth,
      ))
        woven.push(each);
    for (const [sequence, position] of group) advance(sequence, position + 1);
  }
}

function weaveIfs(statements: readonly If[], depth: number): If {
  const branches: Branch[] = [];
  let cursors = statements.map((statement) => ({ statement, at: 0 }));
  for (;;) {
    const { condition } = cursors[0].statement.branches[cursors[0].at];
    branches.push({
      condition,
      body: weave(
        cursors.map(({ statement, at }) => statement.branches[at].body),
        depth + 1,
      ),
    });
    const going = cursors.filter(({ statement, at }) => at + 1 < statement.branches.length);
    const next = new Set(going.map(({ statement, at }) => statement.branches[at + 1].condition));
    const ending = cursors.some(
      ({ statement, at }) => at + 1 === statement.branches.length && statement.otherwise.length > 0,
    );
    if (next.size !== 1 || ending) break;
    cursors = going.map(({ statement, at }) => ({ statement, at: at + 1 }));
  }
  const rests = cursors.map(
    ({ statement, at }): Body =>
      at + 1 < statement.branches.length
        ? [{ ...statement, branches: statement.branches.slice(at + 1) }]
        : statement.otherwise,
  );
  return { ...statements[0], branches, otherwise: weave(rests, depth + 1) };
}

const labelCount = ({ cases }: Switch): number => cases.reduce((sum, { patterns }) => sum + patterns.length, 0);

/** The labels of some switches, grouped by the cases that they select. */
function commonCases(statements: readonly Switch[]): { patterns: Pattern[]; sources: Case[] }[] {
  const labels = new Map<bigint, { pattern: Pattern; sources: Case[]; key: string }>();
  for (const [number, each] of statements.flatMap(({ cases }) => cases).entries()) {
    for (const pattern of each.patterns) {
      const label = labels.get(pattern.value) ?? { pattern, sources: [], key: '' };
      labels.set(pattern.value, label);
      label.sources.push(each);
      label.key += ` ${number}`;
    }
  }
  const groups = new Map<string, { patterns: Pattern[]; sources: Case[] }>();
  for (const { pattern, sources, key } of labels.values()) {
    const group = groups.get(key) ?? { patterns: [], sources };
    groups.set(key, group);
    group.patterns.push(pattern);
  }
  return [...groups.values()];
}

/** Whether a body is short enough to stand under several cases. */
function isShort({ body }: Case): boolean {
  return body.length === 0 || (body.length === 1 && body[0].kind === 'assign' && !body[0].value.operator);
}

function weaveSwitches(statements: readonly Switch[], depth: number): Body {
  if (statements.length <= 1) return statements;
  const groups = commonCases(statements);
  const allLabels = groups.reduce((sum, { patterns }) => sum + patterns.length, 0);
  const split = new Set(
    groups.flatMap(({ patterns, sources }) => sources.filter((each) => each.patterns.length > patterns.length)),
  );
  const before: Statement[] = [];
  const joined: Switch[] = [];
  const apart = new Map<string, Switch[]>();
  for (const statement of statements) {
    const { cases, otherwise } = statement;
    // A `default` would not run for the labels that the others bring. Where every case overrides it, it can go first.
    const clashes = otherwise.length > 0 && labelCount(statement) < allLabels;
    const movable = clashes && cases.every(({ body }) => alwaysAssigned(body).size > 0);
    if ((clashes && !movable) || cases.some((each) => split.has(each) && !isShort(each))) {
      appendTo(
        apart,
        cases
          .map(({ patterns }) => patterns.map(({ value }) => value).join())
          .sort()
          .join(' '),
        statement,
      );
    } else {
      if (clashes) before.push(...otherwise);
      joined.push(clashes ? { ...statement, otherwise: [] } : statement);
    }
  }
  const merge = (group: readonly Switch[]): Switch => ({
    ...group[0],
    cases: commonCases(group).map(({ patterns, sources }) => ({
      patterns,
      body: weave(
        sources.map(({ body }) => body),
        depth + 1,
      ),
    })),
    otherwise: weave(
      group.map(({ otherwise }) => otherwise),
      depth + 1,
    ),
  });
  return [...before, ...[joined, ...apart.values()].filter(({ length }) => length > 0).map(merge)];
}
