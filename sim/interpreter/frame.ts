import { failAsNewer } from '../../flat/faults.js';
import type { Scope } from '../../flat/hierarchy.js';
import { type Bits, unknownBits } from '../../ir/core/bits.js';
import type { RtlSignal } from '../../ir/signal.js';
import { Net } from './schedule.js';

/** The nets of one scope. All start as `x`. */
export class Frame {
  readonly #nets: (Net | undefined)[];

  constructor(readonly scope: Scope) {
    this.#nets = new Array(scope.netlist.idLimit);
    for (const signal of scope.netlist.signals) {
      const probe = signal.operator ? undefined : { scope, signal };
      this.#nets[signal.id] = new Net(unknownBits(signal.width), signal.width, probe);
    }
  }

  net(signal: RtlSignal): Net {
    if (signal.constant) return new Net(signal.constant, signal.width);
    const net = this.#nets[signal.id];
    return net ?? failAsNewer(String(signal));
  }

  nets(): Net[] {
    return this.#nets.filter((net) => net !== undefined);
  }

  value(signal: RtlSignal): Bits {
    return signal.constant ?? this.net(signal).value;
  }
}
