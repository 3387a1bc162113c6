/**
 * Sorts a module's statements by the wire that they assign, so that the value of each wire can be computed separately.
 */

import { mask } from '../ir/core/bits.js';
import { type Assignment, bodiesOf, type If, type Statement, type Switch } from '../ir/core/statements.js';
import { alwaysAssigned } from '../ir/logic/coverage.js';
import type { RtlNetlist } from '../ir/netlist.js';
import type { RtlSignal } from '../ir/signal.js';
import { appendTo } from '../ir/support/collections.js';
import { unhandled } from '../ir/support/exhaustive.js';
import type { Scope } from './hierarchy.js';

/** An `if` or `switch`, reduced to the parts that assign one wire. */
export interface Choice {
  readonly kind: 'choice';
  readonly statement: If | Switch;
  /** The bodies that assign the wire, by their place in `bodiesOf(statement)`. */
  readonly arms: Map<number, readonly WireStatement[]>;
}

/** A statement, reduced to the parts that assign one wire. */
export type WireStatement = Assignment | Choice;

export interface Wire {
  /** The statements that assign it, in program order. */
  readonly body: readonly WireStatement[];
  /** The bits that are state: where no statement assigns them, they keep their value. */
  readonly latched: bigint;
}

/** The wires of one module that statements assign. */
export type Wires = ReadonlyMap<RtlSignal, Wire>;

type ByTarget = Map<RtlSignal, WireStatement[]>;

function choicesByTarget(statement: If | Switch): Map<RtlSignal, Choice> {
  const choices = new Map<RtlSignal, Choice>();
  for (const [position, arm] of bodiesOf(statement).entries()) {
    for (const [target, inner] of sortByTarget(arm)) {
      const choice = choices.get(target) ?? { kind: 'choice', statement, arms: new Map() };
      choices.set(target, choice);
      choice.arms.set(position, inner);
    }
  }
  return choices;
}

function sortByTarget(body: readonly Statement[], sorted: ByTarget = new Map()): ByTarget {
  for (const statement of body) {
    switch (statement.kind) {
      case 'assign':
        appendTo(sorted, statement.target, statement);
        break;
      case 'process':
        sortByTarget(statement.body, sorted);
        break;
      case 'if':
      case 'switch':
        for (const [target, choice] of choicesByTarget(statement)) appendTo(sorted, target, choice);
        break;
      default:
        unhandled(statement);
    }
  }
  return sorted;
}

function wiresIn({ statements }: RtlNetlist): Wires {
  const certain = alwaysAssigned(statements);
  const wires = new Map<RtlSignal, Wire>();
  for (const [target, body] of sortByTarget(statements)) {
    const combinational = target.latch ? 0n : (certain.get(target) ?? 0n);
    wires.set(target, { body, latched: target.nopVal ? 0n : mask(target.width) & ~combinational });
  }
  return wires;
}

/** The wires of each scope, by its index. Instances of one module share them. */
export function wiresOf(scopes: readonly Scope[]): Wires[] {
  const modules = new Map<RtlNetlist, Wires>();
  return scopes.map(({ netlist }) => {
    const wires = modules.get(netlist) ?? wiresIn(netlist);
    modules.set(netlist, wires);
    return wires;
  });
}

/** Visits the statements of a wire and all those inside them, in program order. */
export function forEachWireStatement(body: readonly WireStatement[], visit: (each: WireStatement) => void): void {
  for (const each of body) {
    visit(each);
    if (each.kind === 'choice') for (const arm of each.arms.values()) forEachWireStatement(arm, visit);
  }
}

/** The bits of a wire that some statement may assign. */
export function assignedBits({ body }: Wire): bigint {
  let bits = 0n;
  forEachWireStatement(body, (each) => {
    if (each.kind === 'assign')
      bits |= each.index ? mask(each.target.width) : mask(each.value.width) << BigInt(each.offset);
  });
  return bits;
}
