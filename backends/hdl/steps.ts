/** Lowers the statements of an IR process to steps, which are the statements of the HDL syntax tree. */

import { known, mask } from '../../ir/core/bits.js';
import {
  type Assignment,
  forEachAssignment,
  type If,
  type Pattern,
  type Statement,
  type Switch,
} from '../../ir/core/statements.js';
import { isExhaustive, possibleBodies } from '../../ir/logic/coverage.js';
import { asBranches } from '../../ir/logic/dataflow.js';
import { knownValue } from '../../ir/logic/expressions.js';
import type { RtlSignal } from '../../ir/signal.js';
import { concatMap } from '../../ir/support/collections.js';
import { conditional, forEachStep, inverse, netValue, operandsIn } from './build.js';
import { guardedStore } from './guards.js';
import type { Arm, Constant, Expression, Net, Step } from './syntax.js';
import type { Values } from './values.js';

/** Patterns with wildcards are compared in pairs, so past this many they are taken to overlap. */
const comparedAtMost = 512;

/** A mux that is assigned becomes an `if` down to this depth. */
const deepestMux = 32;

function overlap(patterns: readonly Pattern[]): boolean {
  if (patterns.length > comparedAtMost) return true;
  return patterns.some((a, index) =>
    patterns.some((b, other) => other < index && !((a.value ^ b.value) & a.care & b.care)),
  );
}

/** Whether a condition reads one of the nets. Only the top few levels of the expression are searched. */
function reads(expression: Expression, nets: ReadonlySet<Net>, depth = 0): boolean {
  if (expression.kind === 'net') return nets.has(expression.net);
  const operands = operandsIn(expression);
  return depth < 4 && operands.length <= 4 && operands.some((operand) => reads(operand, nets, depth + 1));
}

/**
 * Builds an `if`. An empty arm is removed by inverting its condition, where that adds at most one level of nesting.
 *
 * There is one exception. Simulators take the `else` when a condition is `x`, and a register without a power-up value
 * may rely on that to leave `x`. So a condition is not inverted if it reads such a register and controls its load.
 */
function branching(arms: Arm[], otherwise: readonly Step[]): readonly Step[] {
  const at = arms.at(-1)?.body.length === 0 ? arms.length - 1 : arms.findIndex(({ body }) => body.length === 0);
  const rest = at < 0 ? [] : conditional(arms.slice(at + 1), otherwise);
  if (rest.length === 0) return conditional(arms, otherwise);
  const unknown = new Set<Net>();
  forEachStep(rest, (step) => {
    if (step.kind === 'store' && step.target.kind === 'net' && !step.target.net.initial) unknown.add(step.target.net);
  });
  if (reads(arms[at].condition, unknown)) return conditional(arms, otherwise);
  return conditional([...arms.slice(0, at), { condition: inverse(arms[at].condition), body: rest }], []);
}

class ProcessLowering {
  readonly #values: Values;
  /**
   * How often each target is assigned. If a register's only assignment is to itself, that assignment can be left out.
   */
  readonly #assignments = new Map<RtlSignal, number>();

  constructor(values: Values, body: readonly Statement[]) {
    this.#values = values;
    const count = ({ target }: Assignment): unknown =>
      this.#assignments.set(target, (this.#assignments.get(target) ?? 0) + 1);
    for (const statement of body) forEachAssignment(statement, count);
  }

  steps(body: readonly Statement[]): readonly Step[] {
    return concatMap(body, (statement) => this.#step(statement));
  }

  #step(statement: Statement): readonly Step[] {
    switch (statement.kind) {
      case 'assign':
        return this.#assignment(statement);
      case 'if':
        return this.#if(statement);
      case 'switch':
        return this.#switch(statement);
      case 'process':
        return this.steps(statement.body);
    }
  }

  #assignment({ target, value, offset, index }: Assignment): readonly Step[] {
    if (value.width === 0) return [];
    const values = this.#values;
    if (index) return guardedStore(netValue(values.net(target)), values.of(index), values.of(value));
    if (value.width < target.width) return [values.store(target, values.of(value), offset)];
    return this.#load(target, value, 0);
  }

  /**
   * Lowers an assigned mux to an `if`. When the condition is `x`, an `if` picks one branch, while `?:` would spread the
   * `x`. The source of an imported mux picked a branch too.
   */
  #load(target: RtlSignal, value: RtlSignal, depth: number): readonly Step[] {
    const values = this.#values;
    const arms: Arm[] = [];
    let rest = value;
    while (rest.operator?.op === 'mux' && values.isUsedOnce(rest) && depth < deepestMux) {
      const [condition, whenOne, whenZero] = rest.operator.operands;
      arms.push({ condition: values.of(condition), body: this.#load(target, whenOne, depth + 1) });
      rest = whenZero;
    }
    const holds = rest === target.register && this.#assignments.get(target) === 1;
    return branching(arms, holds ? [] : [values.store(target, values.like(target, rest))]);
  }

  #if({ branches, otherwise }: Pick<If, 'branches' | 'otherwise'>): readonly Step[] {
    const arms: Arm[] = [];
    for (const { condition, body } of branches) {
      if (knownValue(condition) === 1n) return branching(arms, this.steps(body));
      if (!condition.constant) arms.push({ condition: this.#values.of(condition), body: this.steps(body) });
    }
    return branching(arms, this.steps(otherwise));
  }

  #switch(statement: Switch): readonly Step[] {
    const { subject } = statement;
    if (subject.constant || subject.width === 0) {
      return subject.width === 0 ? this.#if(asBranches(statement)) : this.steps(possibleBodies(statement)[0]);
    }
    const all = mask(subject.width);
    const patterns = statement.cases.flatMap((each) => each.patterns);
    const wild = patterns.some(({ care }) => care !== all);
    if (
      (subject.width === 1 && (wild || !subject.declaration.symbols)) ||
      subject.width > 256 ||
      (wild && (!this.#values.dialect.wildcards || overlap(patterns)))
    ) {
      return this.#if(asBranches(statement));
    }
    const taken = new Set<bigint>();
    const cases: { labels: Constant[]; body: readonly Step[] }[] = [];
    for (const { patterns, body } of statement.cases) {
      const fresh = patterns.filter(({ value }) => !taken.has(value) && taken.add(value));
      const labels = fresh.map(({ value, care }) => this.#values.labelFor(subject, { value, unknown: all ^ care }));
      if (labels.length > 0) cases.push({ labels, body: this.steps(body) });
    }
    // Both languages know more values than 0 and 1, so exhaustive cases still need a default.
    const last = isExhaustive(statement) ? cases.pop() : undefined;
    const otherwise = last?.body ?? this.steps(statement.otherwise);
    const needed = otherwise.length > 0 ? cases : cases.filter(({ body }) => body.length > 0);
    if (needed.length === 0) return otherwise;
    for (const label of needed.flatMap(({ labels }) => labels)) this.#values.refer(label);
    const unnamed = [...(subject.declaration.symbols?.members.keys() ?? [])].filter((code) => !taken.has(code));
    const lastMember =
      unnamed.length === 1 && otherwise.length > 0 && !wild ? [this.#values.labelFor(subject, known(unnamed[0]))] : [];
    const otherwiseLabels = needed.length === cases.length ? (last?.labels ?? lastMember) : [];
    return [{ kind: 'case', subject: this.#values.of(subject), cases: needed, otherwise, otherwiseLabels }];
  }
}

export function lowerBody(values: Values, body: readonly Statement[]): readonly Step[] {
  return new ProcessLowering(values, body).steps(body);
}
