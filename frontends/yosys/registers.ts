/** Turns flip-flops into registers, and latches into `if` statements. */
import { type Bits, known, mask, zeroBits } from '../../ir/core/bits.js';
import type { Clock, Reset } from '../../ir/core/cells.js';
import { marksIn } from '../../ir/core/declaration.js';
import { assignment, type Branch } from '../../ir/core/statements.js';
import { type Type, uint } from '../../ir/core/types.js';
import { both, inverse } from '../../ir/logic/conditions.js';
import { cast, concatenate, knownValue, select, slice } from '../../ir/logic/expressions.js';
import type { RtlSignal, RtlSyncSignal } from '../../ir/signal.js';
import { type Bit, constantValue, isUndefined, type Run, runsOf, within } from './bit.js';
import { choiceClassifier, conditionReader } from './choices.js';
import { type Details, type Names, typeOfNet } from './names.js';
import type { Net } from './parse.js';
import type { Control, Controls, Storage } from './storage.js';
import { attributesFrom } from './values.js';
import type { Driver, Wiring } from './wiring.js';

/** Bits of a flip-flop or latch that share their controls and a name. */
interface Piece extends Run {
  readonly storage: Storage;
  readonly net: Net | undefined;
}

/** While `condition` is 1, the piece has `value`. */
interface Force {
  readonly condition: RtlSignal;
  readonly value: Bits;
}

export function clockFor(wiring: Wiring, { bit, high }: Control): Clock {
  return { signal: wiring.readBit(bit), edge: high ? 'rising' : 'falling' };
}

function resetFor(condition: RtlSignal, async: boolean): Reset {
  if (condition.operator?.op === 'not') return { signal: inverse(condition), active: 'low', async };
  return { signal: condition, active: 'high', async };
}

/** For a condition of the form `!first & rest`, the rest. */
function after(first: RtlSignal, condition: RtlSignal): RtlSignal | undefined {
  if (condition.operator?.op !== 'and') return undefined;
  const { operands } = condition.operator;
  const index = operands.indexOf(inverse(first));
  return index < 0 ? undefined : operands[1 - index];
}

/**
 * `proc` gates each reset with the resets of higher priority. Such a gate could glitch, so it is replaced by the order
 * of the list.
 */
function byPriority(clear: Force, set: Force): Force[] {
  const clearing = after(set.condition, clear.condition);
  if (clearing) return [set, { ...clear, condition: clearing }];
  return [clear, { ...set, condition: after(clear.condition, set.condition) ?? set.condition }];
}

export class Registers {
  readonly #cells: { readonly storage: Storage; readonly driver: Driver; pieces: readonly Piece[] }[] = [];
  readonly #ports = new Map<Net, Piece>();
  readonly #signals = new Map<Piece, RtlSignal>();
  readonly #conditionOf: (bit: Bit) => RtlSignal;

  constructor(
    private readonly wiring: Wiring,
    private readonly names: Names,
  ) {
    this.#conditionOf = conditionReader(wiring);
  }

  add(storage: Storage): void {
    this.#cells.push({ storage, driver: this.wiring.addDriver(storage.output, storage.cell), pieces: [] });
  }

  /** Splits the registers into pieces and names them. All drivers are known by now, and no signal is declared yet. */
  plan(isOnBus: (bit: Bit) => boolean): void {
    const classOf = choiceClassifier(this.wiring);
    for (const entry of this.#cells) {
      const { storage } = entry;
      const { output, load, set, clear } = storage;
      const loadOf = (at: number): Bit | string => {
        const bit = load?.value[at] ?? -1;
        return bit < 0 ? 'constant' : bit === output[at] ? 'held' : bit;
      };
      const alike = (controls: Controls | undefined, at: number): boolean =>
        !controls || classOf(controls.bits[at]) === classOf(controls.bits[at - 1]);
      const groups = runsOf(output.length, (at) => loadOf(at) === loadOf(at - 1) && alike(set, at) && alike(clear, at));
      entry.pieces = groups.flatMap((group) =>
        this.names.namedRuns(within(output, group)).map(({ low, width }) => {
          const run = { low: group.low + low, width };
          const bits = within(output, run);
          const piece = { ...run, storage, net: bits.some(isOnBus) ? undefined : this.names.claim(bits) };
          if (piece.net?.direction) this.#ports.set(piece.net, piece);
          return piece;
        }),
      );
    }
  }

  /** Declares a port that is itself a register or latch. Nothing for any other. */
  declarePort(net: Net): RtlSignal | undefined {
    const piece = this.#ports.get(net);
    return piece && this.#declare(piece);
  }

  declare(): void {
    for (const { driver, pieces } of this.#cells) {
      const signals = pieces.map((piece) => this.#declare(piece));
      driver.signal = concatenate(signals.reverse());
    }
  }

  connect(): void {
    for (const { pieces } of this.#cells) {
      for (const piece of pieces) {
        const signal = this.#declare(piece);
        const { clock } = piece.storage;
        if (clock && signal.isRegister()) this.#connectRegister(piece, signal, clock);
        else this.#connectLatch(piece, signal);
      }
    }
  }

  #declare(piece: Piece): RtlSignal {
    const declared = this.#signals.get(piece);
    if (declared) return declared;
    const { net, storage } = piece;
    const bits = within(storage.output, piece);
    const type: Type = net ? typeOfNet(net) : uint(piece.width);
    const details: Details = (net ? this.names.detailsOf(net) : this.names.pieceDetails(bits)) ?? {};
    const initial = storage.initial && within(storage.initial, piece);
    details.defVal = initial && !initial.every(isUndefined) ? constantValue(initial) : this.names.initialValue(bits);
    details.location ??= storage.cell.location;
    const marks = marksIn(attributesFrom(storage.cell.attributes));
    if (marks.size > 0) details.attributes = new Map([...(details.attributes ?? []), ...marks]);
    const { netlist } = this.wiring;
    const signal = storage.clock
      ? netlist.addRegister(type, details)
      : netlist.addWire(type, { ...details, latch: true });
    this.#signals.set(piece, signal);
    return signal;
  }

  #active({ bit, high }: Control): RtlSignal {
    return high ? this.wiring.readBit(bit) : inverse(this.wiring.readBit(bit));
  }

  #data({ storage: { data = [] }, low, width }: Piece): RtlSignal {
    return typeof data === 'function' ? slice(data(), low, width) : this.wiring.read(data, low, width);
  }

  /** Loading a bit with itself is how `proc` leaves it out of an asynchronous reset. */
  #isHeld({ storage: { load, output }, low }: Piece): boolean {
    return output[low] >= 0 && load?.value[low] === output[low];
  }

  /** The asynchronous sets, resets and loads of a piece, with the highest priority first. */
  #forces(piece: Piece): Force[] {
    const { load, set, clear } = piece.storage;
    const pair = (clearing: RtlSignal, setting: RtlSignal): Force[] =>
      byPriority({ condition: clearing, value: zeroBits }, { condition: setting, value: known(mask(piece.width)) });
    let forces: Force[] = [];
    if (set && clear) {
      const active = ({ bits, high }: Controls): RtlSignal =>
        high ? this.#conditionOf(bits[piece.low]) : inverse(this.#conditionOf(bits[piece.low]));
      forces = pair(active(clear), active(set));
    } else if (load && load.value[piece.low] < 0) {
      forces = [{ condition: this.#active(load), value: constantValue(within(load.value, piece)) }];
    } else if (load && !this.#isHeld(piece)) {
      const loading = this.#active(load);
      const value = this.wiring.readBit(load.value[piece.low]);
      forces = pair(both(loading, inverse(value)), both(loading, value));
    }
    return forces.filter(({ condition }) => knownValue(condition) !== 0n);
  }

  #connectRegister(piece: Piece, register: RtlSyncSignal, clock: Control): void {
    const { netlist } = this.wiring;
    const { cell, enable, load, reset } = piece.storage;
    const forces = this.#forces(piece);
    const resets = forces.map(({ condition }) => resetFor(condition, true));
    const resetValues = forces.map(({ value }) => value);
    const held = cast(register, false);
    let next = this.#data(piece);
    if (reset?.gated) next = select(this.#active(reset), this.wiring.read(reset.value, piece.low, piece.width), next);
    else if (reset) {
      resets.push(resetFor(this.#active(reset), false));
      resetValues.push(constantValue(within(reset.value, piece)));
    }
    const choose = ({ bit, high }: Control, active: RtlSignal, otherwise: RtlSignal): RtlSignal =>
      select(this.wiring.readBit(bit), high ? active : otherwise, high ? otherwise : active);
    if (enable) next = choose(enable, next, held);
    if (load && this.#isHeld(piece)) next = choose(load, held, next);
    const clocking = { clock: clockFor(this.wiring, clock), resets };
    netlist.addCell({ kind: 'flipflop', output: register, clocking, resetValues });
    netlist.addStatement(assignment(register.next, cast(next, register.type.signed), cell.location));
  }

  #connectLatch(piece: Piece, latch: RtlSignal): void {
    const { netlist } = this.wiring;
    const { location } = piece.storage.cell;
    const branch = (condition: RtlSignal, value: RtlSignal): Branch => ({
      condition,
      body: [assignment(latch, cast(value, latch.type.signed), location)],
    });
    const branches = this.#forces(piece).map((force) =>
      branch(force.condition, netlist.constantOf(latch.type, force.value)),
    );
    if (piece.storage.enable) branches.push(branch(this.#active(piece.storage.enable), this.#data(piece)));
    if (branches.length > 0) netlist.addStatement({ kind: 'if', branches, otherwise: [], location });
    else if (latch.defVal)
      netlist.addStatement(assignment(latch, netlist.constantOf(latch.type, latch.defVal), location));
  }
}
