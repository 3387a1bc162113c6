/**
 * The IR reads a bus that floats as `x`. So a driver that only passes on the `z` of a bus, as `s ? bus : 0` does, counts as
 * always on. That is harmless until its net has another driver or a pull. This check refuses those designs.
 */
import type { Instance } from '../../../ir/core/cells.js';
import { isStatement } from '../../../ir/core/nodes.js';
import type { OperatorName } from '../../../ir/core/operators.js';
import { forEachAssignment } from '../../../ir/core/statements.js';
import { knownValue } from '../../../ir/logic/expressions.js';
import type { RtlNetlist } from '../../../ir/netlist.js';
import type { RtlSignal } from '../../../ir/signal.js';
import { reachable } from '../../../ir/support/walk.js';
import { unsupported } from '../text/faults.js';
import type { Position } from '../text/sources.js';

/** For the operators that only move bits, the operands that they move. */
const movedOperands: Partial<Record<OperatorName, readonly [from: number, end?: number]>> = {
  mux: [1],
  concat: [0],
  cast: [0],
  slice: [0],
  extend: [0],
  replicate: [0],
  part: [0, 1],
  shl: [0, 1],
  shr: [0, 1],
};

/** Where a `z` in a signal can come from: from inside its module, or from some of its inputs. */
interface Origins {
  readonly inside: boolean;
  readonly inputs: readonly RtlSignal[];
}

export interface Suspect {
  readonly at: Position;
  /** The net that has another driver. */
  readonly name: string;
}

export class LostZCheck {
  /** Outputs that count as always driven, but give way in the source, as one does that a pull drives. */
  readonly yielding = new Set<RtlSignal>();
  /** The inputs that must not float. */
  readonly #fragile = new Map<RtlSignal, Suspect>();
  readonly #ofPorts = new Map<RtlSignal, Origins>();

  /** Refuses the design if one of these signals can float. */
  check(signals: readonly RtlSignal[], suspect: Suspect): void {
    const { inside, inputs } = this.#originsOf(signals);
    const help = "drive the net with `enable ? value : 'z` directly";
    if (inside)
      unsupported(
        suspect.at,
        `a \`z\` that passes from another net to \`${suspect.name}\`, which has a second driver or a pull`,
        help,
      );
    for (const input of inputs) this.#fragile.set(input, suspect);
  }

  /** The same for the drivers behind a port of an instance. */
  checkPort(instance: Instance, port: RtlSignal, suspect: Suspect): void {
    this.check(this.#behind(instance, port), suspect);
  }

  /** Checks what a module gives to the inputs of its instances. */
  checkInstances({ instances }: RtlNetlist): void {
    for (const { port, signal } of this.#fragile.size > 0 ? instances.flatMap(({ connections }) => connections) : []) {
      const suspect = this.#fragile.get(port);
      if (suspect) this.check([signal], suspect);
    }
  }

  /** The signals of the parent whose `z` comes out at a port. If the child has a `z` of its own, the port itself is listed. */
  #behind(instance: Instance, port: RtlSignal): RtlSignal[] {
    if (instance.module.blackBox) return [];
    const origins = this.#ofPorts.get(port) ?? this.#originsOf(port.bus ? this.#sourcesOf(port) : [port]);
    this.#ofPorts.set(port, origins);
    if (origins.inside) this.yielding.add(port);
    return origins.inside
      ? [port]
      : instance.connections.filter((each) => origins.inputs.includes(each.port)).map(({ signal }) => signal);
  }

  #originsOf(roots: readonly RtlSignal[]): Origins {
    const floats = (signal: RtlSignal): boolean => {
      if (signal.operator || signal.constant || signal.direction === 'input') return false;
      return this.yielding.has(signal) || (signal.bus ? !signal.pull : !signal.writers && !signal.register);
    };
    const found = [...reachable(roots, (signal) => (signal.bus || floats(signal) ? [] : this.#sourcesOf(signal)))];
    return { inside: found.some(floats), inputs: found.filter(({ direction }) => direction === 'input') };
  }

  /** The values that drivers which are always on copy into a signal. */
  #sourcesOf(signal: RtlSignal): RtlSignal[] {
    const { operator } = signal;
    if (operator) return operator.operands.slice(...(movedOperands[operator.op] ?? [0, 0]));
    if (signal.isRegister()) return [signal.next];
    const sources: RtlSignal[] = [];
    for (const driver of signal.constant ? [] : signal.drivers) {
      if (isStatement(driver))
        forEachAssignment(driver, ({ target, value }) => target === signal && sources.push(value));
      else if (driver.kind === 'tristate' && knownValue(driver.enable) === 1n) sources.push(driver.value);
      else if (driver.kind === 'instance') {
        for (const { port, signal: outer } of driver.connections) {
          if (outer === signal && port.direction !== 'input') sources.push(...this.#behind(driver, port));
        }
      }
    }
    return sources;
  }
}
