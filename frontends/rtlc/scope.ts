/** Resolves references, and checks that each signal suits the place where it is used. */
import type { Clock, Clocking, Reset } from '../../ir/core/cells.js';
import type { Declaration, Symbols } from '../../ir/core/declaration.js';
import { bitType, sameType, type Type, typeName } from '../../ir/core/types.js';
import { isWire, suits } from '../../ir/design/validate.js';
import type { JsonClock, JsonDescribed, JsonLint, JsonReset, JsonValue } from '../../ir/formats/rtlc-json.js';
import type { LintSetting } from '../../ir/lints/reporter.js';
import { lintLevels } from '../../ir/lints/table.js';
import type { Memory } from '../../ir/memory.js';
import type { RtlNetlist } from '../../ir/netlist.js';
import type { RtlSignal } from '../../ir/signal.js';
import type { SourceLocation } from '../../ir/support/location.js';
import { type Field, type Members, Table } from './field.js';
import { readAttributes, readBits, readType } from './literals.js';

function readLint(member: Members<JsonLint>): LintSetting {
  const reason = member('reason').optional((field) => field.text());
  return { lint: member('lint').name(), level: member('level').choice(lintLevels), reason };
}

/** What the modules of a file share. */
export class FileScope {
  readonly enums = new Table<Symbols>('the id of a table in `enums`');
  readonly modules = new Table<RtlNetlist>('the id of an earlier module, so that none contains itself');
  /** Equal locations share one object, because the passes compare locations by identity. */
  readonly #locations = new Map<string, SourceLocation>();

  constructor(readonly files: readonly string[]) {}

  location(field: Field): SourceLocation | undefined {
    if (!field.present) return undefined;
    const parts = field.tuple('file', 'line', 'column');
    const [index, line, column] = parts.map((part) => part.integer(0, Number.MAX_SAFE_INTEGER));
    const key = `${index} ${line} ${column}`;
    const file = this.files[index] ?? parts[0].expected('an index into `files`');
    const location = this.#locations.get(key) ?? { file, line, column };
    this.#locations.set(key, location);
    return location;
  }

  described(member: Members<JsonDescribed>): Pick<Declaration, 'doc' | 'attributes' | 'lints' | 'location'> {
    return {
      doc: member('doc').optional((doc) => doc.text()),
      attributes: readAttributes(member('attributes')),
      lints: member('lints').optional((list) => list.list().map((each) => each.object(readLint))),
      location: this.location(member('source')),
    };
  }
}

export class ModuleScope {
  readonly signals = new Table<RtlSignal>('the id of a signal that is declared before this use');
  readonly memories = new Table<Memory>('the id of a memory');
  /** The ids of operators that were folded to a declared signal or a constant. */
  readonly folded = new Set<string>();

  constructor(
    readonly netlist: RtlNetlist,
    readonly file: FileScope,
  ) {}

  /** A signal or a constant. */
  value(field: Field): RtlSignal {
    if (typeof field.value !== 'object') return this.signals.get(field);
    return field.object((member: Members<Exclude<JsonValue, string>>) => {
      const type = readType(member('type'));
      return this.netlist.constantOf(type, readBits(member('bits'), type));
    });
  }

  typed(field: Field, type: Type): RtlSignal {
    const signal = this.value(field);
    if (!sameType(signal.type, type)) field.fail(`must be ${typeName(type)}, not ${typeName(signal.type)}`);
    return signal;
  }

  bit(field: Field): RtlSignal {
    return this.typed(field, bitType);
  }

  unsigned(field: Field): RtlSignal {
    const signal = this.value(field);
    return signal.type.signed ? field.fail(`must be unsigned, not ${typeName(signal.type)}`) : signal;
  }

  /** A value for the bits of `type` from `offset` up. */
  part(field: Field, type: Type, offset: number): RtlSignal {
    const signal = this.value(field);
    if (suits(type, offset, signal)) return signal;
    const help = 'a value for all bits has their type, and one for some of them is unsigned';
    field.fail(`is ${typeName(signal.type)}, which does not suit ${typeName(type)} from bit ${offset}`, help);
  }

  /** A wire that can be driven. */
  target(field: Field): RtlSignal {
    const signal = this.signals.get(field);
    if (signal.direction === 'input') field.fail('is an input, which cannot be driven');
    if (!isWire(signal) || this.folded.has(field.name()))
      field.expected('a wire', signal.isRegister() ? 'drive its `next`' : undefined);
    return signal;
  }

  busTarget(field: Field): RtlSignal {
    const signal = this.target(field);
    return signal.bus ? signal : field.expected('a wire that is marked as a `bus`');
  }

  clock(field: Field): Clock {
    return field.object((member: Members<JsonClock>) => ({
      signal: this.bit(member('signal')),
      edge: member('edge').choice(['rising', 'falling']),
    }));
  }

  /** `visit` sees the members of each reset. */
  clocking(member: (key: 'clock' | 'resets') => Field, visit?: (reset: Members<JsonReset>) => void): Clocking {
    const clock = this.clock(member('clock'));
    const resets: Reset[] = [];
    for (const field of member('resets').list()) {
      field.object((reset: Members<JsonReset>) => {
        const async = reset('async').flag();
        if (async && resets.at(-1)?.async === false)
          field.fail('is asynchronous, so it must come before the synchronous resets');
        resets.push({ signal: this.bit(reset('signal')), active: reset('active').choice(['high', 'low']), async });
        visit?.(reset);
      });
    }
    return { clock, resets };
  }
}
