/**
 * Rewrites expressions by the rules in `rules/`. It also replaces reads of a wire by the wire's value, so that
 * constants propagate, aliases disappear, and equal subexpressions become one.
 *
 *     k = 0; w = a + k;                  w = a;
 *     y = (w & w) ^ b;             =>    y = a ^ b;
 *
 * A named wire whose readers now use its expression stays as a label, and the HDL prints the expression by that name.
 */

import type { Operator, OperatorName } from '../../ir/core/operators.js';
import { SignalSet, SignalTable } from '../../ir/core/signal-table.js';
import { continuousAssignment } from '../../ir/core/statements.js';
import { rebuild, settled } from '../../ir/logic/expressions.js';
import { countUses } from '../../ir/logic/uses.js';
import type { RtlNetlist } from '../../ir/netlist.js';
import type { RtlSignal } from '../../ir/signal.js';
import { appendTo } from '../../ir/support/collections.js';
import { operandsOf, stronglyConnected } from '../../ir/support/walk.js';
import { definePass, type Pass } from '../pass.js';
import { isPinned, rewriteReads, tidyUp } from './edits.js';
import { Facts } from './facts.js';
import { arithmeticRules } from './rules/arithmetic.js';
import { comparisonRules } from './rules/comparisons.js';
import { logicRules } from './rules/logic.js';
import { gateRules, muxRules } from './rules/muxes.js';
import type { Rule } from './rules/rule.js';
import { vectorRules } from './rules/vectors.js';
import { wiringRules } from './rules/wiring.js';

export const plainRules: readonly Rule[] = [
  ...wiringRules,
  ...logicRules,
  ...arithmeticRules,
  ...comparisonRules,
  ...muxRules,
  ...vectorRules,
];

export const allRules: readonly Rule[] = [...plainRules, ...gateRules];

/**
 * One index may be an operand of several of these operators. If it becomes a constant with `x` bits, they must all use
 * the same value for it.
 */
const spellsIndex: ReadonlySet<OperatorName> = new Set(['add', 'sub', 'shl', 'shr', 'eq', 'ne', 'lt', 'le']);

/** The wires whose readers may use their values instead. A wire on a loop must stay, to close it. */
function transparentWires(netlist: RtlNetlist): Map<RtlSignal, RtlSignal> {
  const values = new Map<RtlSignal, RtlSignal>();
  for (const signal of netlist.signals) {
    const value =
      signal.readers && !signal.register && !isPinned(signal) ? continuousAssignment(signal)?.value : undefined;
    if (value) values.set(signal, value);
  }
  const inputsOf = (signal: RtlSignal): readonly RtlSignal[] => {
    const value = signal.operator ? undefined : values.get(signal);
    return value ? [value] : operandsOf(signal);
  };
  for (const component of stronglyConnected(values.keys(), inputsOf, new SignalTable(netlist))) {
    if (component.length > 1 || values.get(component[0]) === component[0])
      for (const each of component) values.delete(each);
  }
  return values;
}

class Simplifier {
  readonly #netlist: RtlNetlist;
  readonly #rules = new Map<OperatorName, Rule[]>();
  readonly #uses: (number | undefined)[];
  readonly #facts = new Facts((signal) => this.#uses[signal.id] ?? 0);
  /** The simplest form of each signal that has been visited. */
  readonly #images: SignalTable<RtlSignal>;
  /** For a signal on the stack, the equal signal whose simplest form it waits for. */
  readonly #equals: SignalTable<RtlSignal>;
  readonly #waiting: SignalSet;

  constructor(netlist: RtlNetlist, rules: readonly Rule[], wires: ReadonlyMap<RtlSignal, RtlSignal>) {
    this.#netlist = netlist;
    for (const rule of rules) for (const op of rule.ops) appendTo(this.#rules, op, rule);
    const counted = countUses(netlist);
    this.#uses = new Array(counted.length);
    for (let id = 0; id < counted.length; id++) this.#uses[id] = counted[id];
    this.#images = new SignalTable(netlist);
    this.#equals = new SignalTable(netlist);
    this.#waiting = new SignalSet(netlist);
    for (const [wire, value] of wires) this.#equals.set(wire, value);
  }

  #imageOf(signal: RtlSignal): RtlSignal | undefined {
    return signal.constant ? this.#netlist.own(signal) : this.#images.get(signal);
  }

  readonly simplest = (root: RtlSignal): RtlSignal => {
    const done = this.#imageOf(root);
    if (done) return done;
    const stack = [root];
    for (let signal = stack.at(-1); signal; signal = stack.at(-1)) {
      if (this.#imageOf(signal)) stack.pop();
      else this.#advance(signal, stack);
    }
    return this.#imageOf(root) ?? root;
  };

  /** Either settles the signal or puts what it waits for on the stack. */
  #advance(signal: RtlSignal, stack: RtlSignal[]): void {
    let equal = this.#equals.get(signal);
    if (!equal && signal.operator) {
      const height = stack.length;
      for (const operand of signal.operator.operands) if (!this.#imageOf(operand)) stack.push(operand);
      if (stack.length > height) return;
      equal = this.#rewritten(signal.operator);
    }
    const image = equal && this.#imageOf(equal);
    if (equal && !equal.constant && !this.#waiting.has(signal)) {
      this.#uses[(image ?? equal).id] = (this.#uses[(image ?? equal).id] ?? 0) + (this.#uses[signal.id] ?? 1);
    }
    // Meeting a signal again while it waits means that rules lead back to it, so it is as simple as it gets.
    if (!equal || image || this.#waiting.has(signal)) this.#images.set(signal, image ?? signal);
    else {
      this.#equals.set(signal, equal);
      this.#waiting.add(signal);
      stack.push(equal);
    }
  }

  /** The operator after one step, unless it is as simple as it gets. */
  #rewritten(operator: Operator): RtlSignal | undefined {
    const { operands, result, type } = operator;
    if (operands.some((operand) => this.#imageOf(operand) !== operand)) {
      const images = operands.map((operand) => this.#imageOf(operand) ?? operand);
      const rebuilt = rebuild(operator, spellsIndex.has(operator.op) ? images.map(settled) : images);
      if (rebuilt !== result) return rebuilt;
    }
    const bits = this.#facts.learn(operator);
    if (bits?.unknown === 0n) return this.#netlist.constantOf(type, bits);
    for (const rule of this.#rules.get(operator.op) ?? []) {
      const simpler = rule.apply(operator, this.#facts);
      if (simpler && simpler !== result) return simpler;
    }
    return undefined;
  }
}

export function simplifyWith(netlist: RtlNetlist, rules: readonly Rule[]): boolean {
  const wires = transparentWires(netlist);
  for (const wire of wires.keys()) if (!wire.declaration.invented && !wire.direction) wire.declaration.label = true;
  const before = netlist.idLimit;
  const changed = rewriteReads(netlist, new Simplifier(netlist, rules, wires).simplest);
  if (changed || netlist.idLimit > before) tidyUp(netlist);
  return changed;
}

export const simplify: Pass = definePass({
  name: 'simplify',
  description: 'Folds and propagates constants, applies identities, and removes aliases and repeated subexpressions',
  run: (netlist) => simplifyWith(netlist, netlist.needsRaising ? plainRules : allRules),
});

export const muxesToGates: Pass = definePass({
  name: 'muxes-to-gates',
  description: 'Turns the one-bit muxes with a constant arm that did not become statements into plain logic',
  run: (netlist) => netlist.needsRaising && simplifyWith(netlist, allRules),
});
