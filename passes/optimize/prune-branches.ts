/**
 * Drops the branches of statements and mux trees that cannot run, and joins those that do the same.
 *
 *     if (a) { if (a) x = 1; else x = 2; }          if (a || b) x = 1;
 *     else if (b) x = 1;                      =>    else x = 3;
 *     else if (0) x = 2; else x = 3;
 */

import { mask } from '../../ir/core/bits.js';
import { SignalSet } from '../../ir/core/signal-table.js';
import {
  type Assignment,
  assignment,
  type Branch,
  bodiesOf,
  type Case,
  type If,
  isWhole,
  type Statement,
  type Switch,
} from '../../ir/core/statements.js';
import { either } from '../../ir/logic/conditions.js';
import { isExhaustive } from '../../ir/logic/coverage.js';
import { select } from '../../ir/logic/expressions.js';
import { replaceUses } from '../../ir/logic/substitute.js';
import { countUses } from '../../ir/logic/uses.js';
import type { RtlNetlist } from '../../ir/netlist.js';
import type { RtlSignal } from '../../ir/signal.js';
import { concatMap, sameMembers } from '../../ir/support/collections.js';
import { definePass, type Pass } from '../pass.js';
import { Assumptions, labelsOf, termsOf } from './assumptions.js';
import { tidyUp } from './edits.js';
import { isUndefined } from './rules/rule.js';

type Body = readonly Statement[];

/** Mux trees are followed this deep into their first arms. Along `else` arms there is no limit. */
const deepestMux = 64;

function sameList<T>(left: readonly T[], right: readonly T[], same: (a: T, b: T) => boolean): boolean {
  return left.length === right.length && left.every((each, index) => same(each, right[index]));
}

function sameStatement(left: Statement, right: Statement): boolean {
  if (left.kind === 'assign' && right.kind === 'assign') {
    return (
      left.target === right.target &&
      left.value === right.value &&
      left.offset === right.offset &&
      left.index === right.index
    );
  }
  let sameTests = false;
  if (left.kind === 'if' && right.kind === 'if')
    sameTests = sameList(left.branches, right.branches, (a, b) => a.condition === b.condition);
  else if (left.kind === 'switch' && right.kind === 'switch' && left.subject === right.subject) {
    sameTests = sameList(left.cases, right.cases, (a, b) =>
      sameList(a.patterns, b.patterns, (p, q) => p.value === q.value && p.care === q.care),
    );
  }
  return sameTests && sameList(bodiesOf(left), bodiesOf(right), sameBody);
}

function sameBody(left: Body, right: Body): boolean {
  return sameList(left, right, sameStatement);
}

/** The arms as a chain of muxes. Among the last, which test one subject, those that repeat the default are left out. */
function chainOf(arms: readonly (readonly [RtlSignal, RtlSignal])[], otherwise: RtlSignal): RtlSignal {
  const later = new Set<bigint>();
  let subject = arms.length > 1 ? labelsOf(arms[arms.length - 1][0])?.[0] : undefined;
  return arms.reduceRight((rest, [condition, value]) => {
    const [tested, labels = []] = (subject && labelsOf(condition)) ?? [];
    if (tested !== subject) subject = undefined;
    if (subject && value === otherwise && !labels.some((label) => later.has(label))) return rest;
    for (const label of labels) later.add(label);
    return select(condition, value, rest);
  }, otherwise);
}

class Pruner {
  readonly #assumptions = new Assumptions();
  readonly #uses: Uint32Array;
  /** Muxes that were pruned as part of a larger tree. */
  readonly visited: SignalSet;
  /** Targets that an earlier statement may have assigned. */
  readonly #assigned: SignalSet;
  /** An author loads `x` to tell synthesis that a register needs no enable. Holding the value there would cost one. */
  readonly #keepsDontCares: boolean;

  constructor(netlist: RtlNetlist) {
    this.#keepsDontCares = !netlist.needsRaising;
    this.#uses = countUses(netlist);
    this.visited = new SignalSet(netlist);
    this.#assigned = new SignalSet(netlist);
  }

  #under<T>(condition: RtlSignal, work: () => T): T {
    const { mark } = this.#assumptions;
    this.#assumptions.assume(condition, true);
    const result = work();
    this.#assumptions.forgetSince(mark);
    return result;
  }

  /** An undecided condition without a term that is known not to matter. */
  #shortened(condition: RtlSignal): RtlSignal {
    const terms = condition.operator?.operands.length === 2 ? termsOf(condition)?.[1] : undefined;
    const known = terms?.findIndex((term) => this.#assumptions.decide(term) !== undefined) ?? -1;
    return terms && known >= 0 ? terms[1 - known] : condition;
  }

  /** A mux tree under the current assumptions. A mux that others read too is left to be pruned for all of them. */
  tree(root: RtlSignal, depth = 0, owned = this.#uses[root.id] === 1): RtlSignal {
    if (root.operator?.op !== 'mux' || depth > deepestMux) return root;
    const { mark } = this.#assumptions;
    const arms: (readonly [RtlSignal, RtlSignal])[] = [];
    let rest = root;
    for (let mine = owned; rest.operator?.op === 'mux'; mine &&= this.#uses[rest.id] === 1) {
      const [condition, whenOne, whenZero] = rest.operator.operands;
      const decided = this.#assumptions.decide(condition);
      if (!mine && decided === undefined) break;
      if (mine) this.visited.add(rest);
      if (decided === undefined) {
        arms.push([this.#shortened(condition), this.#under(condition, () => this.tree(whenOne, depth + 1))]);
        this.#assumptions.assume(condition, false);
      }
      rest = decided ? whenOne : whenZero;
    }
    this.#assumptions.forgetSince(mark);
    return chainOf(arms, rest);
  }

  body(body: Body): Body {
    const pruned = concatMap(body, (statement) => this.statement(statement));
    return sameMembers(pruned, body) ? body : pruned;
  }

  statement(statement: Statement): Body {
    if (statement.kind === 'assign') return this.#assignment(statement);
    if (statement.kind === 'process') {
      const body = this.body(statement.body);
      return body === statement.body ? [statement] : body.length > 0 ? [{ ...statement, body }] : [];
    }
    const { mark } = this.#assumptions;
    const pruned = statement.kind === 'if' ? this.#if(statement) : this.#switch(statement);
    this.#assumptions.forgetSince(mark);
    return pruned;
  }

  #assignment(statement: Assignment): Body {
    const { target, location, offset, index } = statement;
    const value = this.tree(statement.value);
    const holds = target.register && target.nopVal === target.register && !this.#assigned.has(target);
    if (holds && isWhole(statement) && (value === target.register || (isUndefined(value) && !this.#keepsDontCares)))
      return [];
    this.#assigned.add(target);
    return [value === statement.value ? statement : assignment(target, value, location, offset, index)];
  }

  #if(statement: If): Body {
    const branches: Branch[] = [];
    let last = statement.otherwise;
    for (const branch of statement.branches) {
      const decided = isUndefined(branch.condition) ? false : this.#assumptions.decide(branch.condition);
      if (decided) last = branch.body;
      if (decided) break;
      if (decided === false) continue;
      const condition = this.#shortened(branch.condition);
      const body = this.#under(branch.condition, () => this.body(branch.body));
      const previous = branches.at(-1);
      if (previous && sameBody(previous.body, body))
        branches.splice(-1, 1, { condition: either(previous.condition, condition), body });
      else branches.push(condition === branch.condition && body === branch.body ? branch : { condition, body });
      this.#assumptions.assume(branch.condition, false);
    }
    const otherwise = this.body(last);
    while (branches.length > 0 && sameBody(branches[branches.length - 1].body, otherwise)) branches.pop();
    if (branches.length === 0) return otherwise;
    return otherwise === statement.otherwise && sameMembers(branches, statement.branches)
      ? [statement]
      : [{ ...statement, branches, otherwise }];
  }

  #switch(statement: Switch): Body {
    const { subject } = statement;
    const assumptions = this.#assumptions;
    const actual = assumptions.valueKnown(subject);
    if (actual !== undefined) {
      const chosen = statement.cases.find(({ patterns }) =>
        patterns.some(({ value, care }) => (actual & care) === value),
      );
      return this.body(chosen?.body ?? statement.otherwise);
    }
    const all = mask(subject.width);
    let cases: Case[] = [];
    for (const each of statement.cases) {
      const patterns = each.patterns.filter(
        ({ value, care }) => care !== all || assumptions.equals(subject, value) !== false,
      );
      if (patterns.length === 0) continue;
      const { mark } = assumptions;
      if (patterns.length === 1 && patterns[0].care === all) assumptions.assumeEqual(subject, patterns[0].value);
      const body = this.body(each.body);
      assumptions.forgetSince(mark);
      for (const { value, care } of patterns) if (care === all) assumptions.assumeUnequal(subject, value);
      cases.push(body === each.body && patterns.length === each.patterns.length ? each : { patterns, body });
    }
    const exhaustive = isExhaustive(statement);
    let otherwise = exhaustive ? [] : this.body(statement.otherwise);
    // The cases that went could not match, so what is left must still cover every path.
    if (exhaustive && !isExhaustive({ ...statement, cases })) otherwise = cases.pop()?.body ?? statement.cases[0].body;
    if (exhaustive && otherwise.length === 0 && cases.every(({ body }) => sameBody(body, cases[0].body)))
      return cases[0]?.body ?? [];
    if (cases.every(({ patterns }) => patterns.every(({ care }) => care === all)))
      cases = cases.filter(({ body }) => !sameBody(body, otherwise));
    if (cases.length === 0) return otherwise;
    return sameMembers(otherwise, statement.otherwise) && sameMembers(cases, statement.cases)
      ? [statement]
      : [{ ...statement, cases, otherwise }];
  }
}

export const pruneBranches: Pass = definePass({
  name: 'prune-branches',
  description: 'Drops branches that constants or enclosing conditions rule out, and joins branches that do the same',
  run(netlist) {
    const pruner = new Pruner(netlist);
    let changed = false;
    for (const statement of netlist.statements) {
      const pruned = pruner.statement(statement);
      if (pruned.length === 1 && pruned[0] === statement) continue;
      netlist.replaceStatement(statement, pruned);
      changed = true;
    }
    const replacements = new Map<RtlSignal, RtlSignal>();
    if (!changed) {
      for (const signal of netlist.signals.toReversed()) {
        const pruned = pruner.visited.has(signal) ? signal : pruner.tree(signal, 0, true);
        if (pruned !== signal) replacements.set(signal, pruned);
      }
      replaceUses(netlist, replacements);
    }
    changed ||= replacements.size > 0;
    if (changed) tidyUp(netlist);
    return changed;
  },
});
