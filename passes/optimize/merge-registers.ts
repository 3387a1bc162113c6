/**
 * Merges registers that have the same clock, resets and power-up value, and always load the same value.
 *
 *     a.next = en ? d : a           a.next = en ? d : a
 *     b.next = en ? d : b     =>    b = a
 */

import type { Bits } from '../../ir/core/bits.js';
import { clockingKey } from '../../ir/core/cells.js';
import { SignalTable } from '../../ir/core/signal-table.js';
import type { Assignment, Statement } from '../../ir/core/statements.js';
import type { RtlNetlist } from '../../ir/netlist.js';
import type { RtlSignal, RtlSyncSignal } from '../../ir/signal.js';
import { appendTo, groupBy } from '../../ir/support/collections.js';
import { unhandled } from '../../ir/support/exhaustive.js';
import { operandsOf, postOrder } from '../../ir/support/walk.js';
import { definePass, type Pass } from '../pass.js';
import { plainRegisters, replaceRegisters, tidyUp } from './edits.js';

/** An assignment, and a number that is equal for assignments that run under the same tests. */
type Load = readonly [path: number, write: Assignment];

/** Values are compared down to this many operators. Below that they must be the very same signal. */
const operatorsCompared = 32;

function loadsByTarget(netlist: RtlNetlist): Map<RtlSignal, Load[]> {
  const loads = new Map<RtlSignal, Load[]>();
  const paths = new Map<string, number>();
  const extend = (path: number, test: string): number => {
    const key = `${path} ${test}`;
    if (!paths.has(key)) paths.set(key, paths.size + 1);
    return paths.get(key) ?? 0;
  };
  const visit = (body: readonly Statement[], path: number): void => {
    for (const statement of body) {
      switch (statement.kind) {
        case 'assign':
          appendTo(loads, statement.target, [path, statement]);
          break;
        case 'process':
          visit(statement.body, path);
          break;
        case 'if':
        case 'switch': {
          const arms =
            statement.kind === 'if'
              ? statement.branches.map(({ condition, body }) => [`${netlist.own(condition).id}`, body] as const)
              : statement.cases.map(({ patterns, body }) => {
                  const labels = patterns.map(({ value, care }) => `${value}/${care}`);
                  return [`${netlist.own(statement.subject).id}:${labels}`, body] as const;
                });
          let rest = path;
          for (const [test, arm] of arms) {
            visit(arm, extend(rest, test));
            rest = extend(rest, `not ${test}`);
          }
          visit(statement.otherwise, rest);
          break;
        }
        default:
          unhandled(statement);
      }
    }
  };
  visit(netlist.statements, 0);
  return loads;
}

/** The top of an expression, breadth first. Beyond the list's end lie signals that are not looked into. */
function topOf(value: RtlSignal): RtlSignal[] {
  const signals = [value];
  for (let at = 0; at < signals.length && at < operatorsCompared; at++) {
    const operands = operandsOf(signals[at]);
    if (operands.length <= operatorsCompared) for (const operand of operands) signals.push(operand);
  }
  return signals;
}

const bitsKey = (bits: Bits | undefined): string => (bits ? `${bits.value}/${bits.unknown}` : 'x');

function stateKey({ width, defVal, flipFlop }: RtlSyncSignal): string {
  return `${width} ${clockingKey(flipFlop.clocking)} ${[defVal, ...flipFlop.resetValues].map(bitsKey)}`;
}

/** Equal for registers that may load the same, whichever others of a group turn out to be one. Quicker than a signature. */
function roughKey(loads: readonly Load[], leafKey: (leaf: RtlSignal) => number): number {
  let key = 0;
  for (const [path, { value }] of loads) {
    key = (Math.imul(key, 31) + path) | 0;
    for (const signal of topOf(value))
      key = (Math.imul(key, 31) + (signal.operator ? signal.width : leafKey(signal))) | 0;
  }
  return key;
}

export const mergeRegisters: Pass = definePass({
  name: 'merge-registers',
  description: 'Keeps one of the registers that always hold the same value',
  run(netlist) {
    const groups = groupBy(plainRegisters(netlist), stateKey).filter(({ length }) => length > 1);
    if (groups.length === 0) return false;
    const groupOf = new SignalTable<number>(netlist);
    for (const [index, group] of groups.entries()) for (const register of group) groupOf.set(register, index);
    const loads = loadsByTarget(netlist);
    const leafKey = (leaf: RtlSignal): number => groupOf.get(leaf) ?? netlist.own(leaf).id;
    const alike = groups.flatMap((group) => groupBy(group, ({ next }) => roughKey(loads.get(next) ?? [], leafKey)));
    const candidates = new Set(alike.filter(({ length }) => length > 1).flat());
    const leaders = new Map<RtlSyncSignal, RtlSyncSignal>();
    const bySignature = new Map<string, RtlSyncSignal>();
    const idOf = (signal: RtlSignal): number =>
      ((signal.isRegister() && leaders.get(signal)) || netlist.own(signal)).id;
    /** With `self`, the register's own value is written alike for all. */
    const signature = (register: RtlSyncSignal, self: RtlSignal | undefined): string => {
      const spell = (signal: RtlSignal, at: number): string | number => {
        const { operator } = signal;
        if (!operator || at >= operatorsCompared || operator.operands.length > operatorsCompared)
          return signal === self ? '@' : idOf(signal);
        const { op, type, offset, undefinedAs, operands } = operator;
        return `${op}.${type.signed}.${type.width}.${offset}.${undefinedAs}.${operands.length}`;
      };
      const writes = (loads.get(register.next) ?? []).map(([path, { value, offset, index }]) => {
        return `${path} ${offset} ${index ? idOf(index) : ''} ${topOf(value).map(spell)}`;
      });
      return `${groupOf.get(register)}; ${writes.join('; ')}`;
    };
    // Taking sources before the registers that they feed merges two whole pipelines in one run.
    const sourcesOf = ({ next }: RtlSyncSignal): RtlSyncSignal[] =>
      (loads.get(next) ?? [])
        .flatMap(([, { value }]) => topOf(value))
        .filter((each): each is RtlSyncSignal => each.isRegister() && candidates.has(each));
    const keepOrder = (register: RtlSyncSignal): number =>
      register.direction ? 0 : register.declaration.invented ? 2 : 1;
    postOrder(
      groups
        .flat()
        .filter((each) => candidates.has(each))
        .sort((a, b) => keepOrder(a) - keepOrder(b)),
      sourcesOf,
      (register) => {
        const keys = [signature(register, register), signature(register, undefined)];
        const leader = bySignature.get(keys[0]) ?? bySignature.get(keys[1]);
        if (leader) leaders.set(register, leader);
        else for (const key of keys) bySignature.set(key, register);
      },
    );
    if (leaders.size === 0) return false;
    replaceRegisters(netlist, leaders);
    tidyUp(netlist);
    return true;
  },
});
