/**
 * Reports states that no sequence of transitions reaches. A state machine here is a register that starts at a constant
 * and loads only constants. Only tests of the state itself are analysed; any other condition is assumed to be possible.
 */

import { mask } from '../../ir/core/bits.js';
import { isStatement } from '../../ir/core/nodes.js';
import { forEachAssignment, isWhole, type Statement, type Switch } from '../../ir/core/statements.js';
import type { Finding } from '../../ir/lints/reporter.js';
import { knownValue } from '../../ir/logic/expressions.js';
import type { RtlNetlist } from '../../ir/netlist.js';
import type { RtlSignal } from '../../ir/signal.js';
import { appendTo } from '../../ir/support/collections.js';
import { spanAt } from '../../ir/support/diagnostics.js';
import { unhandled } from '../../ir/support/exhaustive.js';
import { reachable } from '../../ir/support/walk.js';

/** How many operators of one condition or next state are looked at. */
const searchedAtMost = 64;

/** The states in which some statements run, and those that they lead to. */
interface Arm {
  readonly from: readonly bigint[];
  readonly to: bigint[];
}

interface Machine {
  /** The initial states, and those that any state may lead to. */
  readonly entries: bigint[];
  readonly arms: Arm[];
  /** The values that a switch has a case for. */
  readonly cases: Set<bigint>;
  /** The innermost arm around the statement that is being visited. */
  current?: Arm;
}

/** The ends of a tree of one operator, or nothing if it is too large. A multiplexer's condition is left out. */
function leavesOf(root: RtlSignal, op: 'and' | 'or' | 'mux'): RtlSignal[] {
  const pending = [root];
  const leaves: RtlSignal[] = [];
  for (let next = pending.pop(), visited = 0; next; next = pending.pop(), visited++) {
    if (visited > searchedAtMost) return [];
    if (next.operator?.op === op) pending.push(...next.operator.operands.slice(-2));
    else leaves.push(next);
  }
  return leaves;
}

/** The signals that a condition confines to a few values, with those values. */
function testsIn(condition: RtlSignal): (readonly [RtlSignal, bigint[]])[] {
  return leavesOf(condition, 'and').flatMap((term) => {
    const tests = leavesOf(term, 'or').map(({ operator }) => (operator?.op === 'eq' ? operator.operands : []));
    const subject = tests[0]?.[0];
    const values = tests.flatMap(([left, right]) => (left && left === subject ? (knownValue(right) ?? []) : []));
    return subject && values.length === tests.length ? [[subject, values] as const] : [];
  });
}

class Transitions {
  readonly machines = new Map<RtlSignal, Machine>();

  /** For a wire such as `state_next`, the register that loads it. */
  readonly #loaders = new Map<RtlSignal, RtlSignal>();

  constructor({ cells, statements, imported, needsRaising }: RtlNetlist) {
    // Verilog spells a synchronous reset as an `if`, and often computes the next state in a block of its own.
    const isVerilog = imported && !needsRaising;
    for (const cell of cells) {
      if (cell.kind !== 'flipflop') continue;
      const starts = cell.output.defVal ? [cell.output.defVal, ...cell.resetValues] : cell.resetValues;
      if ((starts.length === 0 && !isVerilog) || starts.some(({ unknown }) => unknown)) continue;
      this.machines.set(cell.output, { entries: starts.map(({ value }) => value), arms: [], cases: new Set() });
    }
    for (const statement of isVerilog ? statements : []) {
      forEachAssignment(statement, ({ target: { register }, value }) => {
        const isComputed = value.writers && !value.latch && value.drivers.every(isStatement);
        if (register && isComputed && !this.#loaders.has(value)) this.#loaders.set(value, register);
      });
    }
    for (const cell of cells) if (cell.kind === 'fallback') this.#load(cell.target, cell.value);
    if (this.machines.size > 0) this.#visit(statements);
  }

  /** Notes what a register may load. One that loads anything but constants is no state machine. */
  #load(target: RtlSignal, value: RtlSignal | undefined): void {
    const register = target.register ?? this.#loaders.get(target);
    const machine = register && this.machines.get(register);
    if (!register || !machine) return;
    const leaves = value ? leavesOf(value, 'mux') : [];
    if (leaves.length === 0) this.machines.delete(register);
    for (const leaf of leaves) {
      const state = knownValue(leaf);
      if (state !== undefined) (machine.current?.to ?? machine.entries).push(state);
      else if (leaf !== register && this.#loaders.get(leaf) !== register) this.machines.delete(register);
    }
  }

  #visitUnder(tests: readonly (readonly [RtlSignal, readonly bigint[]])[], body: readonly Statement[]): void {
    const outer: [Machine, Arm | undefined][] = [];
    for (const [subject, from] of tests) {
      const machine = this.machines.get(subject);
      if (!machine || (machine.current && machine.current.from.length <= from.length)) continue;
      outer.push([machine, machine.current]);
      machine.current = { from, to: [] };
      machine.arms.push(machine.current);
    }
    this.#visit(body);
    for (const [machine, arm] of outer.reverse()) machine.current = arm;
  }

  #visitSwitch({ subject, cases, otherwise }: Switch): void {
    const all = mask(subject.width);
    const named = new Set<bigint>();
    for (const { patterns, body } of cases) {
      const values = patterns.filter(({ care }) => care === all).map(({ value }) => value);
      for (const value of values) named.add(value);
      this.#visitUnder(values.length === patterns.length ? [[subject, values]] : [], body);
    }
    for (const value of named) this.machines.get(subject)?.cases.add(value);
    // The last arm of a `match` is its `default`.
    const members = subject.declaration.symbols?.members;
    const listed = members && members.size <= named.size + searchedAtMost;
    this.#visitUnder(listed ? [[subject, [...members.keys()].filter((code) => !named.has(code))]] : [], otherwise);
  }

  #visit(body: readonly Statement[]): void {
    for (const statement of body) {
      switch (statement.kind) {
        case 'assign':
          this.#load(statement.target, isWhole(statement) ? statement.value : undefined);
          break;
        case 'process':
          this.#visit(statement.body);
          break;
        case 'switch':
          this.#visitSwitch(statement);
          break;
        case 'if':
          for (const branch of statement.branches) this.#visitUnder(testsIn(branch.condition), branch.body);
          this.#visit(statement.otherwise);
          break;
        default:
          unhandled(statement);
      }
    }
  }
}

function reachedIn({ entries, arms }: Machine): Set<bigint | Arm> {
  const leaving = new Map<bigint, Arm[]>();
  for (const arm of arms) for (const state of arm.from) appendTo(leaving, state, arm);
  const next = (node: bigint | Arm): readonly (bigint | Arm)[] =>
    typeof node === 'bigint' ? (leaving.get(node) ?? []) : node.to;
  return reachable(entries, next);
}

export function unreachableStates(netlist: RtlNetlist): Finding[] {
  return [...new Transitions(netlist).machines].flatMap(([register, machine]) => {
    const { symbols } = register.declaration;
    // A register that merely holds some members of an enum, such as an opcode, does not choose its own next value.
    const choosesNextState = symbols?.name === register.name || machine.arms.some(({ to }) => to.length > 0);
    if (!choosesNextState || machine.entries.length === 0) return [];
    const reached = reachedIn(machine);
    // A code that is no member takes a `default`, which the arms do not allow for.
    if (symbols && [...reached].some((node) => typeof node === 'bigint' && !symbols.members.has(node))) return [];
    return [...(symbols?.members.keys() ?? machine.cases)]
      .filter((state) => !reached.has(state))
      .map((state) => ({
        code: 'unreachable-state',
        subjects: [register],
        message: `${register} never reaches the state \`${symbols?.members.get(state) ?? state}\``,
        spans: spanAt(register.location, 'declared here'),
        help: 'add a transition to it from a state that is reached, or remove it',
      }));
  });
}
