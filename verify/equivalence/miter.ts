/**
 * Builds the miter: one netlist that holds both designs, gives them the same inputs, and compares their outputs. The
 * second design must match every output bit that is not `x` in the first.
 */

import { and, type DualRail, dualRailConstant, reachedByUnknowns, toDualRail } from '../../flat/dual-rail.js';
import { poweredAfter } from '../../flat/rounds.js';
import { type Bits, known, unknownBits, zeroBits } from '../../ir/core/bits.js';
import type { SignalMap } from '../../ir/core/nodes.js';
import { assignment } from '../../ir/core/statements.js';
import { bitType, type Type, uint } from '../../ir/core/types.js';
import { always, both, either, inverse } from '../../ir/logic/conditions.js';
import {
  binary,
  cast,
  combine,
  concatenate,
  constantLike,
  not,
  reduce,
  select,
  slice,
  splice,
} from '../../ir/logic/expressions.js';
import { RtlNetlist } from '../../ir/netlist.js';
import type { RtlSignal } from '../../ir/signal.js';
import { toFreeChoices, withFreeBits } from './free-choices.js';
import type { System, Variable } from './system.js';

/** Both designs, and what a step is: a cycle of their one clock, or a round of the simulator. */
export interface Pair {
  readonly first: System;
  readonly second: System;
  readonly step: 'cycle' | 'round';
}

/**
 * A property that may hold in every step: some bits of a variable of the first design are `x`, or else equal to a
 * constant or to bits of a variable of the second.
 */
export interface CandidateInvariant {
  readonly variable: Variable;
  readonly offset: number;
  readonly width: number;
  readonly equals: bigint | { readonly variable: Variable; readonly offset: number };
}

/** A design that is still busy after this many rounds may never settle, and then its outputs would never be compared. */
const mostRounds = 7;

/**
 * In the form `'running'`, the state is held in registers and starts at power-up. In the form `'step'`, the state is
 * free inputs, for a proof that one step preserves the candidate invariants. The outputs are:
 *
 * - `ok`: the outputs of the designs agree, or the designs have not settled yet and are within `mostRounds`
 * - `settled`: this step compares the outputs and takes new inputs
 * - `assumed`: all candidates hold now
 * - `kept`: one bit for each candidate, the first at bit 0, that says whether it holds after this step
 * - `all_kept`: all candidates hold after this step
 */
export class Miter {
  readonly netlist = new RtlNetlist('miter');
  /** The miter's input for each input of the designs, by path. */
  readonly inputs = new Map<string, RtlSignal>();
  /** The state of the first design and of the second. */
  readonly firstState = new Map<Variable, DualRail>();
  readonly secondState = new Map<Variable, RtlSignal>();
  readonly #clock: RtlSignal;
  readonly #form: 'running' | 'step';

  constructor({ first, second, step }: Pair, candidates: readonly CandidateInvariant[], form: 'running' | 'step') {
    this.#form = form;
    this.#clock = this.netlist.input('clock');
    const rounds = step === 'round';
    const powered = this.#state(bitType, zeroBits);
    const applied = new Map<string, RtlSignal>();
    for (const [name, { width }] of first.inputs) {
      this.inputs.set(name, this.#free(uint(width)));
      applied.set(name, rounds ? this.#state(uint(width), zeroBits) : (this.inputs.get(name) ?? always()));
    }
    const leavesOf = (system: System): Map<RtlSignal, RtlSignal> =>
      new Map([
        [system.rounds.powered, powered],
        ...[...system.inputs].map(([name, wire]) => [wire, cast(applied.get(name) ?? wire, wire.type.signed)] as const),
      ]);
    const inFirst = this.#addFirst(first, leavesOf(first));
    const inSecond = this.#addSecond(second, leavesOf(second), candidates);

    const agreements = [...first.outputs].map(([name, output]) =>
      agree(inFirst(output), inSecond(second.outputs.get(name) ?? output)),
    );
    const busy = rounds
      ? combine('or', [inverse(powered), inFirst(first.busy).value, inSecond(second.busy)])
      : inverse(always());
    // As in the simulator, power-up lasts until nothing changes, and inputs change only then.
    const active = rounds ? either(inFirst(first.busy).value, inSecond(second.busy)) : busy;
    this.#load(powered, poweredAfter(powered, active));
    for (const [name, held] of rounds ? applied : [])
      this.#load(held, select(busy, held, this.inputs.get(name) ?? held));
    let ok = either(busy, combine('and', agreements));
    if (rounds && (first.ripples || second.ripples)) ok = both(ok, this.#settles(busy));
    this.#output('ok', ok);
    this.#output('settled', inverse(busy));
    const holds = (
      candidate: CandidateInvariant,
      left: (variable: Variable) => DualRail,
      right: (variable: Variable) => RtlSignal,
    ): RtlSignal => {
      const { variable, offset, width, equals } = candidate;
      const [value, unknown] = [left(variable).value, left(variable).unknown].map((bits) => slice(bits, offset, width));
      return agree(
        { value, unknown },
        typeof equals === 'bigint' ? constantLike(value, equals) : slice(right(equals.variable), equals.offset, width),
      );
    };
    this.#output(
      'assumed',
      combine(
        'and',
        candidates.map((candidate) =>
          holds(
            candidate,
            ({ wire }) => inFirst(wire),
            ({ wire }) => inSecond(wire),
          ),
        ),
      ),
    );
    const nexts = new Map(second.variables.map((variable) => [variable, inSecond(variable.next)]));
    if (form === 'step') {
      const kept = candidates.map((candidate) =>
        holds(
          candidate,
          ({ next }) => inFirst(next),
          (variable) => nexts.get(variable) ?? always(),
        ),
      );
      this.#output('kept', concatenate([always(), ...kept.toReversed()]));
      this.#output('all_kept', combine('and', kept));
    }
    for (const [variable, state] of this.firstState) {
      this.#load(state.value, inFirst(variable.next).value);
      this.#load(state.unknown, inFirst(variable.next).unknown);
    }
    for (const [variable, state] of this.secondState) this.#load(state, nexts.get(variable) ?? state);
  }

  #free(type: Type): RtlSignal {
    return this.netlist.addWire(type, { name: `free${this.netlist.ports.length}`, direction: 'input' });
  }

  #state(type: Type, defVal: Bits): RtlSignal {
    if (this.#form === 'step') return this.#free(type);
    return this.netlist.addRegister(
      type,
      { name: `state${this.netlist.idLimit}`, defVal },
      { clock: { signal: this.#clock, edge: 'rising' }, resets: [] },
    );
  }

  #load(state: RtlSignal, value: RtlSignal): void {
    if (state.isRegister()) this.netlist.addStatement(assignment(state.next, value));
  }

  #output(name: string, value: RtlSignal): void {
    this.netlist.addStatement(assignment(this.netlist.addWire(value.type, { name, direction: 'output' }), value));
  }

  #addFirst(system: System, leaves: ReadonlyMap<RtlSignal, RtlSignal>): (signal: RtlSignal) => DualRail {
    const mayBeUnknown = reachedByUnknowns(system.design.netlist, system.variables);
    const images = new Map(
      [...leaves].map(([wire, value]): [RtlSignal, DualRail] => [wire, { value, unknown: constantLike(value, 0n) }]),
    );
    for (const variable of system.variables) {
      const { wire, initial } = variable;
      const value = this.#state(wire.type, known(initial.value));
      const state = {
        value,
        unknown: mayBeUnknown.has(wire) ? this.#state(wire.type, known(initial.unknown)) : constantLike(value, 0n),
      };
      this.firstState.set(variable, state);
      images.set(wire, state);
    }
    return toDualRail(
      this.netlist,
      (wire) => images.get(wire) ?? dualRailConstant(this.netlist, wire.type, unknownBits(wire.width)),
    );
  }

  /**
   * In the form `'step'`, bits that a candidate equates with the first design are taken from there. Equal logic in both
   * designs is then shared.
   */
  #addSecond(
    system: System,
    leaves: ReadonlyMap<RtlSignal, RtlSignal>,
    candidates: readonly CandidateInvariant[],
  ): SignalMap {
    const free = ({ type }: RtlSignal): RtlSignal => this.#free(type);
    const images = new Map(leaves);
    for (const variable of system.variables)
      this.secondState.set(variable, this.#state(variable.wire.type, variable.initial));
    for (const { variable, offset, width, equals } of this.#form === 'step' ? candidates.toReversed() : []) {
      const source = this.firstState.get(variable);
      const state = typeof equals === 'bigint' ? undefined : this.secondState.get(equals.variable);
      if (!source || !state || typeof equals === 'bigint') continue;
      const bits = withFreeBits(
        { value: slice(source.value, offset, width), unknown: slice(source.unknown, offset, width) },
        free,
      );
      this.secondState.set(equals.variable, splice(state, equals.offset, bits));
    }
    for (const [{ wire }, state] of this.secondState) images.set(wire, state);
    return toFreeChoices(this.netlist, (wire) => images.get(wire) ?? free(wire), free);
  }

  /** 1 unless the designs have been busy for too many rounds in a row. */
  #settles(busy: RtlSignal): RtlSignal {
    const history = this.#state(uint(mostRounds), zeroBits);
    this.#load(history, concatenate([slice(history, 0, mostRounds - 1), busy]));
    return inverse(both(busy, reduce('reduceAnd', history)));
  }
}

/** 1 when `actual` has every bit that `wanted` defines. */
function agree(wanted: DualRail, actual: RtlSignal): RtlSignal {
  return wanted.value === actual
    ? always()
    : inverse(reduce('reduceOr', and(binary('xor', wanted.value, actual), not(wanted.unknown))));
}
