/**
 * The IR reads a bus that floats as `x`. So a driver that only passes on the `z` of a bus, as `s ? bus : 0` does, counts as
 * always on. That is harmless until its net has another driver or a pull. This check refuses those designs.
 */
import { mask } from '../../../ir/core/bits.js';
import type { Instance } from '../../../ir/core/cells.js';
import { isStatement } from '../../../ir/core/nodes.js';
import type { Operator } from '../../../ir/core/operators.js';
import { forEachAssignment } from '../../../ir/core/statements.js';
import { knownValue } from '../../../ir/logic/expressions.js';
import type { RtlNetlist } from '../../../ir/netlist.js';
import type { RtlSignal } from '../../../ir/signal.js';
import { Fault } from '../text/faults.js';
import type { Position } from '../text/sources.js';

/** Some bits of a signal, as a mask. */
interface Part {
  readonly signal: RtlSignal;
  readonly bits: bigint;
}

/** Where a `z` in some bits comes from: from other bits, or from these bits themselves. */
type Source = Part | 'floats';

export interface Suspect {
  readonly at: Position;
  /** The net that has another driver. */
  readonly name: string;
  /** That other driver. */
  readonly other?: Position;
}

function whole(signal: RtlSignal): Part {
  return { signal, bits: mask(signal.width) };
}

/** The part of a signal that lands on `bits` when its lowest bit lies at `offset`. */
function placed(signal: RtlSignal, offset: number, bits: bigint): Part {
  return { signal, bits: (bits >> BigInt(offset)) & mask(signal.width) };
}

/** The bits of the operands that an operator copies into some bits of its result. */
function movedBy({ op, operands, offset, result }: Operator, bits: bigint): Part[] {
  const [first] = operands;
  if (op === 'mux') return operands.slice(1).map((signal) => ({ signal, bits }));
  if (op === 'cast') return [{ signal: first, bits }];
  if (op === 'slice') return [{ signal: first, bits: bits << BigInt(offset) }];
  if (op !== 'concat') return ['extend', 'replicate', 'part', 'shl', 'shr'].includes(op) ? [whole(first)] : [];
  let low = result.width;
  return operands.map((operand) => {
    low -= operand.width;
    return placed(operand, low, bits);
  });
}

export class LostZCheck {
  /** Outputs that count as always driven, but give way in the source, as one does that a pull drives. */
  readonly yielding = new Set<RtlSignal>();
  /** The bits of inputs that must not float. */
  readonly #fragile = new Map<RtlSignal, Map<bigint, Suspect>>();
  readonly #ofPorts = new Map<RtlSignal, Map<bigint, readonly Source[]>>();

  /** Refuses the design if one of these bits can float. */
  check(signal: RtlSignal, bits: bigint, suspect: Suspect): void {
    this.#check([{ signal, bits }], suspect);
  }

  /** The same for the drivers behind a port of an instance. */
  checkPort(instance: Instance, signal: RtlSignal, bits: bigint, suspect: Suspect): void {
    this.#check(this.#behind(instance, { signal, bits }), suspect);
  }

  /** Checks what a module gives to the inputs of its instances. */
  checkInstances({ instances }: RtlNetlist): void {
    for (const { port, signal } of this.#fragile.size > 0 ? instances.flatMap(({ connections }) => connections) : [])
      for (const [bits, suspect] of this.#fragile.get(port) ?? []) this.check(signal, bits, suspect);
  }

  #check(sources: readonly Source[], suspect: Suspect): void {
    const { at, name, other } = suspect;
    for (const origin of this.#originsOf(sources)) {
      if (origin === 'floats') {
        throw new Fault(
          at,
          'unsupported',
          `rtlc does not support a \`z\` that passes from another net to \`${name}\`, which has a second driver or a pull`,
          "drive the net with `enable ? value : 'z` directly",
          other === undefined ? undefined : { at: other, label: 'the other driver' },
        );
      }
      const { signal, bits } = origin;
      this.#fragile.set(signal, (this.#fragile.get(signal) ?? new Map<bigint, Suspect>()).set(bits, suspect));
    }
  }

  /** The bits of the parent whose `z` comes out at a port. */
  #behind({ module, connections }: Instance, port: Part): Source[] {
    if (module.blackBox || port.bits === 0n) return [];
    const known = this.#ofPorts.get(port.signal) ?? new Map<bigint, readonly Source[]>();
    const showsZ = port.signal.bus && !this.yielding.has(port.signal);
    const origins = known.get(port.bits) ?? this.#originsOf(showsZ ? this.#copiedInto(port) : [port]);
    this.#ofPorts.set(port.signal, known.set(port.bits, origins));
    return origins.flatMap((origin): Source[] =>
      origin === 'floats'
        ? [origin]
        : connections.filter((each) => each.port === origin.signal).map(({ signal }) => ({ ...origin, signal })),
    );
  }

  /** Follows bits back to the inputs of their module, or to the first place where they can float. */
  #originsOf(roots: readonly Source[]): Source[] {
    const seen = new Map<RtlSignal, bigint>();
    const pending = [...roots];
    for (let source = pending.pop(); source; source = pending.pop()) {
      if (source === 'floats') return [source];
      const { signal } = source;
      const before = seen.get(signal) ?? 0n;
      const bits = source.bits & ~before;
      if (bits === 0n) continue;
      seen.set(signal, before | bits);
      for (const next of this.#sourcesOf({ signal, bits })) pending.push(next);
    }
    return [...seen].filter(([{ direction }]) => direction === 'input').map(([signal, bits]) => ({ signal, bits }));
  }

  #sourcesOf({ signal, bits }: Part): Source[] {
    if (signal.operator) return movedBy(signal.operator, bits);
    if (signal.constant || signal.direction === 'input') return [];
    if (this.yielding.has(signal)) return ['floats'];
    if (signal.bus) return signal.pull ? [] : ['floats'];
    return signal.isRegister() ? [{ signal: signal.next, bits }] : this.#copiedInto({ signal, bits });
  }

  /** What the drivers that are always on copy into some bits. The bits of a plain wire float if they have no driver. */
  #copiedInto({ signal, bits }: Part): Source[] {
    const sources: Source[] = [];
    let driven = signal.bus || signal.register ? bits : 0n;
    for (const driver of signal.drivers) {
      if (isStatement(driver)) {
        forEachAssignment(driver, ({ target, value, offset, index }) => {
          if (target !== signal) return;
          sources.push(index ? whole(value) : placed(value, offset, bits));
          driven |= index ? bits : mask(value.width) << BigInt(offset);
        });
        continue;
      }
      driven |= bits;
      if (driver.kind === 'tristate' && knownValue(driver.enable) === 1n)
        sources.push(placed(driver.value, driver.offset, bits));
      if (driver.kind === 'read')
        for (const { data, offset } of driver.memory.writePorts) sources.push(placed(data, offset, bits));
      if (driver.kind !== 'instance') continue;
      for (const { port, signal: outer, offset } of driver.connections) {
        if (outer === signal && port.direction !== 'input')
          sources.push(...this.#behind(driver, placed(port, offset, bits)));
      }
    }
    return (bits & ~driven) === 0n ? sources : ['floats'];
  }
}
