/** A module's statements sorted by the wire that they assign, so that each wire can be worked out alone. */
import { mask } from '../ir/core/bits.js';
import { type Assignment, bodiesOf, type If, type Statement, type Switch } from '../ir/core/statements.js';
import { alwaysAssigned } from '../ir/logic/coverage.js';
import type { RtlNetlist } from '../ir/netlist.js';
import type { RtlSignal } from '../ir/signal.js';
import { appendTo } from '../ir/support/collections.js';
import type { Scope } from './hierarchy.js';

/** An `if` or `switch` as one wire sees it. */
export interface Choice {
  readonly kind: 'choice';
  readonly statement: If | Switch;
  /** The bodies that assign the wire, by their place in `bodiesOf(statement)`. */
  readonly arms: Map<number, readonly Step[]>;
}

export type Step = Assignment | Choice;

export interface Wire {
  /** In program order. */
  readonly steps: readonly Step[];
  /** The bits that are state: where no step assigns them, they keep their value. */
  readonly latched: bigint;
}

/** The wires of one module that statements assign. */
export type Wires = ReadonlyMap<RtlSignal, Wire>;

function sortByTarget(body: readonly Statement[], steps = new Map<RtlSignal, Step[]>()): Map<RtlSignal, Step[]> {
  for (const statement of body) {
    if (statement.kind === 'assign') appendTo(steps, statement.target, statement);
    else if (statement.kind === 'process') sortByTarget(statement.body, steps);
    else {
      const choices = new Map<RtlSignal, Choice>();
      for (const [position, arm] of bodiesOf(statement).entries()) {
        for (const [target, inner] of sortByTarget(arm)) {
          const choice = choices.get(target) ?? { kind: 'choice', statement, arms: new Map() };
          choices.set(target, choice);
          choice.arms.set(position, inner);
        }
      }
      for (const [target, choice] of choices) appendTo(steps, target, choice);
    }
  }
  return steps;
}

function wiresIn({ statements }: RtlNetlist): Wires {
  const certain = alwaysAssigned(statements);
  const wires = new Map<RtlSignal, Wire>();
  for (const [target, steps] of sortByTarget(statements)) {
    const combinational = target.latch ? 0n : (certain.get(target) ?? 0n);
    wires.set(target, { steps, latched: target.nopVal ? 0n : mask(target.width) & ~combinational });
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

/** Visits steps and all inside them, in program order. */
export function forEachStep(steps: readonly Step[], visit: (step: Step) => void): void {
  for (const step of steps) {
    visit(step);
    if (step.kind === 'choice') for (const arm of step.arms.values()) forEachStep(arm, visit);
  }
}

/** The bits of a wire that some step may assign. */
export function assignedBits({ steps }: Wire): bigint {
  let bits = 0n;
  forEachStep(steps, (step) => {
    if (step.kind === 'assign')
      bits |= step.index ? mask(step.target.width) : mask(step.value.width) << BigInt(step.offset);
  });
  return bits;
}
