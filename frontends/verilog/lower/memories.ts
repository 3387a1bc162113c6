/** Arrays that become memories of the IR. */
import type { Clock } from '../../../ir/core/cells.js';
import { uint } from '../../../ir/core/types.js';
import { cast, knownValue } from '../../../ir/logic/expressions.js';
import { Memory } from '../../../ir/memory.js';
import type { RtlSignal } from '../../../ir/signal.js';
import type { Words } from '../execute/storage.js';
import type { Variable } from '../model/tree.js';
import { isIntegral, unpackedParts } from '../model/types.js';
import { constantBits, unknown } from '../model/values.js';
import { unsupported } from '../text/faults.js';
import type { Position } from '../text/sources.js';
import type { Builder } from './builder.js';
import type { PowerUp } from './power-up.js';

/** An array that no code assigns is a memory from this many words on, even if it has no contents. */
const manyWords = 4096;

/**
 * An array that is only written at constant indices is a row of registers, such as the stages of a pipeline. One that is never
 * written is a ROM.
 */
export function isMemory(variable: Variable, powerUp: PowerUp): boolean {
  const { usage, type, netType } = variable;
  const { dimensions, element } = unpackedParts(type);
  if (dimensions.length === 0 || netType || !isIntegral(element) || usage.needsRegisters || usage.floats) return false;
  return (
    usage.dynamicWrite ||
    usage.prefersMemory ||
    (usage.writers === 0 && (powerUp.isAssigned(variable) || type.width / element.width >= manyWords))
  );
}

export class MemoryWords implements Words {
  readonly kind = 'words';
  readonly #memory: Memory;
  /** Reads at the same address share a port. */
  readonly #reads = new Map<RtlSignal, RtlSignal>();

  constructor(
    readonly variable: Variable,
    readonly builder: Builder,
    powerUp: PowerUp,
    /** The clock of the block that is running. */
    readonly clock: () => Clock | undefined,
  ) {
    const { name, type, attributes, at } = variable;
    const { dimensions, element } = unpackedParts(type);
    const { width } = element;
    if (dimensions.some(({ left, right }) => Math.min(left, right) === -1 && Math.max(left, right) === 0)) {
      const help = 'a bound of 32 ones, such as `2**32-1`, stands for -1';
      builder.report.warn(at, 'dropped-logic', `the memory \`${name}\` has only the two words -1 and 0`, help);
    }
    const init: Memory['init'][number][] = [];
    // The memory checks its size before the words are listed.
    this.#memory = new Memory(builder.netlist, name, uint(width), type.width / width, {
      init,
      attributes,
      location: builder.locate(at),
    });
    for (const word of powerUp.wordsOf(variable)) init.push(word);
  }

  read(given: RtlSignal, at: Position): RtlSignal {
    const { builder, variable } = this;
    const memory = this.#memory;
    const fixed = knownValue(given);
    if (given.constant && (fixed === undefined || fixed >= memory.depth)) return unknown(memory.type.width);
    if (fixed !== undefined && variable.usage.writers === 0 && variable.attributes.size === 0) {
      return constantBits(memory.type.width, memory.initialWord(Number(fixed)));
    }
    const address = builder.own(cast(given, false));
    const known = this.#reads.get(address);
    if (known) return known;
    const data = builder.addWire(memory.type, `${variable.name}_data`, at);
    builder.netlist.addCell({ kind: 'read', memory, address, data, undefinedAs: 'x', location: builder.locate(at) });
    this.#reads.set(address, data);
    return data;
  }

  write(address: RtlSignal, offset: number, data: RtlSignal, enable: RtlSignal, at: Position): void {
    const { builder } = this;
    builder.netlist.addCell({
      kind: 'write',
      memory: this.#memory,
      clock: this.clock() ?? unsupported(at, 'a write to a memory without a clock'),
      enable: builder.own(enable),
      address: builder.own(cast(address, false)),
      data: builder.own(data),
      offset,
      undefinedAs: 'x',
      location: builder.locate(at),
    });
  }
}
