/** Writes a design as rtlc's own JSON. `frontends/rtlc` builds the same design again from it. */
import type { Bits } from '../../ir/core/bits.js';
import type { Cell, Clock, Clocking, Instance, Parameter } from '../../ir/core/cells.js';
import type { Undefined } from '../../ir/core/operators.js';
import type { Statement } from '../../ir/core/statements.js';
import type { Design } from '../../ir/design/design.js';
import {
  formatName,
  formatVersion,
  type JsonCell,
  type JsonClock,
  type JsonDeclared,
  type JsonDesign,
  type JsonModule,
  type JsonParameter,
  type JsonReset,
  type JsonSignal,
  type JsonStatement,
  type JsonValue,
} from '../../ir/formats/rtlc-json.js';
import type { Memory } from '../../ir/memory.js';
import type { RtlNetlist } from '../../ir/netlist.js';
import type { RtlSignal } from '../../ir/signal.js';
import { type Backend, defineBackend } from '../backend.js';
import { layOut } from './layout.js';
import { bitsText, patternText, rowsOf, typeText } from './literals.js';
import { attributesOf, Ids, SharedTables, unlessEmpty } from './tables.js';

const unlessZero = (undefinedAs: Undefined): 'x' | undefined => (undefinedAs === 'zero' ? undefined : undefinedAs);

function parameterOf([name, parameter]: readonly [string, Parameter]): JsonParameter {
  if (parameter.kind !== 'bits') return { name, ...parameter };
  const { type, value } = parameter;
  return { name, kind: 'bits', type: typeText(type), value: bitsText(value, type.width) };
}

class ModuleWriter {
  readonly #signals: Ids<RtlSignal>;
  readonly #memories = new Ids<Memory>();
  readonly #instances = new Ids<Instance>();

  constructor(
    readonly netlist: RtlNetlist,
    readonly modules: Ids<RtlNetlist>,
    readonly tables: SharedTables,
  ) {
    this.#signals = new Ids([
      ...netlist.signals.filter(({ declaration }) => !declaration.invented),
      ...netlist.signals,
    ]);
  }

  #value(signal: RtlSignal): JsonValue {
    const { constant, type } = signal;
    return constant ? { type: typeText(type), bits: bitsText(constant, type.width) } : this.#signals.of(signal);
  }

  #details(signal: RtlSignal): JsonDeclared {
    const { name, invented, defVal, symbols, leafOf, pieceOf } = signal.declaration;
    return {
      init: defVal && bitsText(defVal, signal.width),
      invented: (invented && name !== '') || undefined,
      hidden: signal.hidden || undefined,
      enum: symbols && this.tables.enumId(symbols),
      leafOf,
      pieceOf: pieceOf && { name: pieceOf.name, offset: pieceOf.offset },
      ...this.tables.described(signal),
    };
  }

  #signal(signal: RtlSignal): JsonSignal {
    const ids = this.#signals;
    const type = typeText(signal.type);
    if (signal.operator) {
      const { op, operands, offset, undefinedAs } = signal.operator;
      return {
        kind: op,
        id: ids.of(signal),
        type,
        operands: operands.map((operand) => this.#value(operand)),
        offset: offset || undefined,
        undefinedAs: unlessZero(undefinedAs),
        visible: !signal.hidden || undefined,
      };
    }
    const { direction, latch, label, bus, pull } = signal.declaration;
    const named = ids.named(signal);
    const details = this.#details(signal);
    if (signal.isRegister()) {
      const next = { ...ids.named(signal.next), ...this.#details(signal.next) };
      return { kind: 'register', ...named, type, port: direction && 'output', ...details, next };
    }
    const flags = { latch: latch || undefined, label: label || undefined, bus: bus || undefined };
    return { kind: 'wire', ...named, type, port: direction, ...flags, pull, ...details };
  }

  #clock({ signal, edge }: Clock): JsonClock {
    return { signal: this.#value(signal), edge };
  }

  #clocking({ clock, resets }: Clocking, values?: readonly Bits[], width = 0) {
    const written = resets.map(({ signal, active, async }, at): JsonReset => {
      return {
        signal: this.#value(signal),
        active,
        async: async || undefined,
        bits: values && bitsText(values[at], width),
      };
    });
    return { clock: this.#clock(clock), resets: unlessEmpty(written) };
  }

  #cell(cell: Cell): JsonCell {
    const ids = this.#signals;
    if (cell.kind === 'flipflop') {
      const { output, clocking, resetValues } = cell;
      return { kind: 'flipflop', register: ids.of(output), ...this.#clocking(clocking, resetValues, output.width) };
    }
    if (cell.kind === 'fallback')
      return { kind: 'fallback', target: ids.of(cell.target), value: this.#value(cell.value) };
    const source = this.tables.source(cell.location);
    switch (cell.kind) {
      case 'instance': {
        const connections = cell.connections.map(({ port, signal, offset }) => {
          return { port: port.name, signal: this.#value(signal), offset: offset || undefined };
        });
        return {
          kind: 'instance',
          ...this.#instances.named(cell),
          module: this.modules.of(cell.module),
          connections: unlessEmpty(connections),
          parameters: unlessEmpty([...cell.parameters].map(parameterOf)),
          attributes: attributesOf(cell),
          source,
        };
      }
      case 'read':
      case 'write': {
        const port = {
          memory: this.#memories.of(cell.memory),
          address: this.#value(cell.address),
          data: this.#value(cell.data),
          undefinedAs: unlessZero(cell.undefinedAs),
        };
        if (cell.kind === 'write') {
          const clock = this.#clock(cell.clock);
          const enable = this.#value(cell.enable);
          return { kind: 'write', ...port, offset: cell.offset || undefined, clock, enable, source };
        }
        const { timing } = cell;
        const clock = timing && this.#clock(timing.clock);
        const enable = timing && this.#value(timing.enable);
        return { kind: 'read', ...port, clock, enable, collision: timing?.collision, source };
      }
      case 'tristate': {
        const value = this.#value(cell.value);
        const enable = this.#value(cell.enable);
        return {
          kind: 'tristate',
          target: ids.of(cell.target),
          offset: cell.offset || undefined,
          value,
          enable,
          source,
        };
      }
      case 'assertion': {
        const { condition, clock, message } = cell;
        return {
          kind: 'assertion',
          condition: this.#value(condition),
          clock: clock && this.#clock(clock),
          message,
          source,
        };
      }
    }
  }

  #body(statements: readonly Statement[]): readonly JsonStatement[] | undefined {
    return unlessEmpty(statements.map((statement) => this.#statement(statement)));
  }

  #statement(statement: Statement): JsonStatement {
    const source = this.tables.source(statement.location);
    switch (statement.kind) {
      case 'assign':
        return {
          kind: 'assign',
          target: this.#signals.of(statement.target),
          offset: statement.offset || undefined,
          index: statement.index && this.#value(statement.index),
          value: this.#value(statement.value),
          source,
        };
      case 'if': {
        const branches = statement.branches.map(({ condition, body }) => {
          return { condition: this.#value(condition), body: this.#body(body) };
        });
        return { kind: 'if', source, branches, otherwise: this.#body(statement.otherwise) };
      }
      case 'switch': {
        const { subject, otherwise } = statement;
        const cases = statement.cases.map(({ patterns, body }) => {
          return { patterns: patterns.map((pattern) => patternText(pattern, subject.width)), body: this.#body(body) };
        });
        return {
          kind: 'switch',
          subject: this.#value(subject),
          source,
          cases: unlessEmpty(cases),
          otherwise: this.#body(otherwise),
        };
      }
      case 'process':
        return {
          kind: 'process',
          name: statement.name,
          ...(statement.clocking && this.#clocking(statement.clocking)),
          sensitivity: unlessEmpty(statement.sensitivity.map((signal) => this.#signals.of(signal))),
          source,
          body: this.#body(statement.body),
        };
    }
  }

  write(): JsonModule {
    const { netlist, tables } = this;
    return {
      ...this.modules.named(netlist),
      blackBox: netlist.blackBox || undefined,
      imported: netlist.imported || undefined,
      needsRaising: netlist.needsRaising === netlist.imported ? undefined : netlist.needsRaising,
      ...tables.described(netlist),
      signals: unlessEmpty(netlist.signals.filter(({ register }) => !register).map((signal) => this.#signal(signal))),
      memories: unlessEmpty(
        netlist.memories.map((memory) => ({
          ...this.#memories.named(memory),
          type: typeText(memory.type),
          depth: memory.depth,
          ...tables.described(memory),
          rows: unlessEmpty(rowsOf(memory)),
        })),
      ),
      cells: unlessEmpty(netlist.cells.map((cell) => this.#cell(cell))),
      statements: this.#body(netlist.statements),
    };
  }
}

/** The text for any valid design, whether or not the passes have run on it. */
export function writeJson({ top, modules }: Design): string {
  const instantiated = modules.flatMap(({ instances }) => instances.map(({ module }) => module));
  const all = [...new Set(instantiated.filter(({ blackBox }) => blackBox)), ...modules];
  const ids = new Ids([top, ...all]);
  const tables = new SharedTables();
  const written = all.map((netlist) => new ModuleWriter(netlist, ids, tables).write());
  const design: JsonDesign = {
    format: formatName,
    version: formatVersion,
    top: ids.of(top),
    files: unlessEmpty(tables.files),
    enums: unlessEmpty(tables.enums),
    modules: written,
  };
  return layOut(design);
}

export const json: Backend = defineBackend({ name: 'json', extensions: ['.json'], emit: writeJson });
