/**
 * Runs elaborated code. Whatever is constant is worked out at once, so the same machine evaluates a parameter, runs an `initial`
 * block and unrolls an `always` block into hardware.
 */
import { knownValue } from '../../../ir/logic/expressions.js';
import type { RtlSignal } from '../../../ir/signal.js';
import type { Expression, ExpressionOf, Statement, Variable } from '../model/tree.js';
import { joined, plain, sliceOf, type Value, withZ, zOf } from '../model/values.js';
import { Fault, invalid, overLimit } from '../text/faults.js';
import { readerLimits } from '../text/limits.js';
import type { Position } from '../text/sources.js';
import { evaluate } from './expressions.js';
import { History } from './history.js';
import type { Hardware, Host } from './host.js';
import { Paths } from './paths.js';
import { type Place, placeOf, writePlace } from './places.js';
import { execute } from './statements.js';
import { addLocalMask, Elements, type Slot, type Storage, type Words } from './storage.js';

export class Machine {
  readonly paths = new Paths();
  readonly history = new History((at) => this.hardware(at));
  /** Counts the writes that can be seen outside the running function. */
  effects = 0;
  /** The automatic variables of the running function or process. */
  #frame = new Map<Variable, Storage>();
  #depth = 0;
  #steps = 0;
  #recorded = 0;
  readonly #sizeAtStart: number;

  constructor(readonly host: Host) {
    this.#sizeAtStart = host.hardware?.size ?? 0;
  }

  evaluate(expression: Expression): Value {
    return evaluate(this, expression);
  }

  /** Runs a whole process. */
  run(body: Statement): void {
    execute(this, body);
    this.paths.closeTo(this.paths.root);
  }

  hardware(at: Position): Hardware {
    return this.host.hardware ?? invalid(at, 'this must be a constant');
  }

  /** Counts one turn of a loop, or one call. */
  step(at: Position): void {
    const help = 'a loop must end after a number of turns that constants decide';
    if (++this.#steps > readerLimits.steps)
      overLimit(at, `this takes more than ${readerLimits.steps} turns of loops and calls`, help);
    const size = (this.host.hardware?.size ?? 0) - this.#sizeAtStart + this.#recorded;
    if (size > readerLimits.unrolled)
      overLimit(at, `this unrolls to more than ${readerLimits.unrolled} operations`, help);
  }

  storageOf(variable: Variable, at: Position): Storage | Words {
    if (!variable.automatic) return this.host.storageOf(variable, at);
    return (
      this.#frame.get(variable) ??
      invalid(at, `\`${variable.name}\` has no value here`, 'only constants can stand here')
    );
  }

  declare(variable: Variable): Storage {
    const storage = new Elements(variable, this.paths.current);
    this.#frame.set(variable, storage);
    return storage;
  }

  read(storage: Storage, offset: number, width: number, at: Position): Value {
    const parts: Value[] = [];
    for (let low = offset; low < offset + width; ) {
      const slot = storage.slotAt(low);
      const from = low - slot.offset;
      const count = Math.min(slot.width - from, offset + width - low);
      const bits = this.history.read(slot, from, count, at);
      const part = slot.mask ? withZ(bits, this.history.read(slot.mask, from, count, at)) : plain(bits);
      if (count === width) return part;
      parts.push(part);
      low += count;
    }
    return joined(parts.reverse());
  }

  write(storage: Storage, offset: number, value: Value, blocking: boolean, at: Position): void {
    const { width } = value.bits;
    for (let low = offset; low < offset + width; ) {
      const slot = storage.slotAt(low);
      const count = Math.min(slot.width - (low - slot.offset), offset + width - low);
      this.writeSlot(slot, low - slot.offset, sliceOf(value, low - offset, count), blocking, at);
      low += count;
    }
  }

  writeSlot(slot: Slot, offset: number, value: Value, blocking: boolean, at: Position, index?: RtlSignal): void {
    const mask = slot.mask ?? (value.z && (slot.home ? addLocalMask(slot) : this.host.addMask(slot.variable, slot)));
    this.#store(slot, offset, value.bits, blocking, at, index);
    if (mask) this.#store(mask, offset, zOf(value), blocking, at, index);
  }

  #store(
    slot: Slot,
    offset: number,
    value: RtlSignal,
    blocking: boolean,
    at: Position,
    index: RtlSignal | undefined,
  ): void {
    // In an `initial` block, non-blocking assignments take effect in their order too.
    if (blocking || !this.host.hardware || slot.home) this.paths.assign(slot, offset, value, at, index);
    if (slot.home) return;
    this.effects++;
    if (!this.host.hardware) return;
    this.#recorded++;
    this.paths.record({ kind: 'write', at, slot, offset, index, value, blocking, overwritten: false });
  }

  /** The places that an assignment writes, the least significant first. Their indices are all read before any is written. */
  placesOf(target: Expression): Place[] {
    if (target.kind !== 'concatenation') return [placeOf(this, target)];
    return target.parts.flatMap((part) => this.placesOf(part).reverse()).reverse();
  }

  assign(target: Expression, value: Value, blocking: boolean): void {
    let offset = 0;
    for (const place of this.placesOf(target)) {
      writePlace(this, place, sliceOf(value, offset, place.width), blocking);
      offset += place.width;
    }
  }

  /** Inlines a function or a task. */
  call({ subroutine, arguments: actuals, at, type }: ExpressionOf<'call'>): Value {
    const { formals, result, label } = subroutine;
    this.step(at);
    if (this.#depth >= readerLimits.depth) {
      const help = 'a function that calls itself must stop at a depth that constants decide';
      overLimit(at, `calls of \`${subroutine.name}\` are nested more than ${readerLimits.depth} deep`, help);
    }
    const inputs = actuals.map(({ input }) => input && this.evaluate(input));
    const outer = this.#frame;
    const entry = this.paths.current;
    this.#frame = new Map();
    this.#depth++;
    let outputs: (Value | undefined)[];
    let returned: Value;
    try {
      for (const [index, { variable }] of formals.entries()) {
        const storage = this.declare(variable);
        const input = inputs[index];
        if (input) this.write(storage, 0, input, true, at);
      }
      const storage = result && this.declare(result);
      execute(this, subroutine.body());
      this.paths.rejoin(label, entry, at);
      outputs = actuals.map(({ output }) => output && this.evaluate(output.value));
      returned = storage ? this.read(storage, 0, type.width, at) : joined([]);
    } finally {
      this.#frame = outer;
      this.#depth--;
    }
    for (const [index, { output }] of actuals.entries()) {
      const value = outputs[index];
      if (!output || !value) continue;
      this.effects++;
      this.assign(output.target, value, true);
    }
    return returned;
  }
}

/** Whether a condition is a constant, and which. As in Verilog's `if`, an `x` is false. */
export function decided(condition: RtlSignal): boolean | undefined {
  return condition.constant && knownValue(condition) === 1n;
}

const constantHost: Host = {
  storageOf(variable, at) {
    throw new Fault(at, 'verilog', `\`${variable.name}\` is no constant`, undefined, {
      at: variable.at,
      label: 'declared here',
    });
  },
  addMask: () => undefined,
  load: ({ at }) => invalid(at, 'a constant function cannot read a file'),
};

/** The value of an expression that reads no variable of a module. */
export function constantValue(expression: Expression): Value {
  return expression.kind === 'constant' ? expression.value : new Machine(constantHost).evaluate(expression);
}
