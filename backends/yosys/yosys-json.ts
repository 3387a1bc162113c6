/**
 * The `yosys-json` back end, which writes the netlist format that Yosys's `read_json` reads. The format has no
 * processes, so statements become muxes.
 */

import { formatBits, unknownBits } from '../../ir/core/bits.js';
import type { Cell, Instance } from '../../ir/core/cells.js';
import type { Attributes } from '../../ir/core/declaration.js';
import { holdsLatches } from '../../ir/core/statements.js';
import type { YosysBit } from '../../ir/formats/yosys-json.js';
import { valuesAfter } from '../../ir/logic/dataflow.js';
import type { RtlNetlist } from '../../ir/netlist.js';
import type { RtlSignal } from '../../ir/signal.js';
import { spanAt } from '../../ir/support/diagnostics.js';
import { unhandled } from '../../ir/support/exhaustive.js';
import { formatLocation, type SourceLocation } from '../../ir/support/location.js';
import { type Backend, defineBackend } from '../backend.js';
import type { NameScope } from '../hdl/names.js';
import type { Context } from '../options.js';
import { selectDefined } from './choices.js';
import { Circuit, type CircuitCell } from './circuit.js';
import { addMemory } from './memories.js';
import { addFlipFlop, addLatches } from './storage.js';
import {
  attributeMembers,
  blockObject,
  hasSixDecimals,
  inlineObject,
  integer,
  newScope,
  parameterValue,
  publicName,
} from './values.js';

/** The legal names of modules and their ports. */
type Names = Map<RtlNetlist | RtlSignal, string>;

function claimAll<T extends { readonly name: string }>(scope: NameScope, owners: readonly T[]): [T, string][] {
  const wanted = owners.map(({ name }) => ({ name }));
  scope.claimAll(wanted);
  return owners.map((owner, index) => [owner, wanted[index].name]);
}

class ModuleWriter {
  readonly #circuit: Circuit;
  readonly #scope = newScope();
  readonly #signals: [RtlSignal, string][];

  constructor(
    readonly netlist: RtlNetlist,
    readonly names: Names,
    readonly context: Context,
  ) {
    this.#circuit = new Circuit(netlist);
    const declared = netlist.signals.filter(
      ({ name, width, register, direction }) => name && width > 0 && !register && !direction,
    );
    const groups = [
      netlist.ports.filter(({ width }) => width > 0),
      ...[false, true].map((invented) => declared.filter((each) => each.declaration.invented === invented)),
    ];
    this.#signals = groups.flatMap((group) => claimAll(this.#scope, group));
    for (const [signal, name] of this.#signals) if (signal.direction) names.set(signal, name);
    for (const port of netlist.ports) this.#circuit.of(port);
    const loads = this.#statements();
    for (const cell of netlist.cells) this.#cell(cell, loads);
    for (const memory of netlist.memories)
      if (memory.type.width > 0) addMemory(this.#circuit, memory, this.#scope.claim(memory.name));
  }

  /** Wires up all that statements assign, and returns what each register's `next` is. */
  #statements(): Map<RtlSignal, RtlSignal> {
    const loads = new Map<RtlSignal, RtlSignal>();
    const before = (target: RtlSignal): RtlSignal =>
      target.register ?? this.netlist.constantOf(target.type, unknownBits(target.width));
    for (const statement of this.netlist.statements) {
      if (holdsLatches(statement)) addLatches(this.#circuit, statement);
      else {
        for (const [target, value] of valuesAfter([statement], before, selectDefined)) {
          if (target.register) loads.set(target.register, value);
          else this.#circuit.join(target, this.#circuit.of(value));
        }
      }
    }
    return loads;
  }

  #cell(cell: Cell, loads: ReadonlyMap<RtlSignal, RtlSignal>): void {
    const circuit = this.#circuit;
    switch (cell.kind) {
      case 'flipflop':
        if (cell.output.width > 0) addFlipFlop(circuit, cell, loads.get(cell.output) ?? cell.output);
        break;
      case 'instance':
        circuit.cells.push(this.#instance(cell));
        break;
      case 'tristate': {
        const { target, offset, value, enable } = cell;
        const Y = circuit.of(target).slice(offset, offset + value.width);
        circuit.add('$tribuf', { WIDTH: Y.length }, { A: circuit.of(value), EN: circuit.of(enable) }, { Y });
        break;
      }
      case 'assertion':
        if (cell.clock) {
          const message = 'a clocked assertion is left out of Yosys JSON';
          this.context.report({ code: 'dropped-logic', message, spans: spanAt(cell.location) });
        } else circuit.add('$assert', {}, { A: circuit.of(cell.condition), EN: ['1'] }, {});
        break;
      // The passes have turned each fallback into an assignment, and a port is written with its memory.
      case 'fallback':
      case 'read':
      case 'write':
        break;
      default:
        unhandled(cell);
    }
  }

  #attributes({ attributes, location }: { attributes: Attributes; location?: SourceLocation }): [string, string][] {
    const members = attributeMembers(attributes);
    if (this.context.options.sourceLines && location)
      members.push(['src', formatLocation(location).replace(/:(\d+)$/, '.$1')]);
    return members;
  }

  #instance(instance: Instance): CircuitCell {
    const { name, module, connections, parameters } = instance;
    for (const [key, parameter] of parameters) {
      if (parameter.kind !== 'real' || hasSixDecimals(parameter.value)) continue;
      const message = `the parameter \`${key}\` of \`${name}\` has more than the six decimals of Yosys JSON, so it becomes text`;
      this.context.report({ code: 'unsupported', message, spans: spanAt(instance.location) });
    }
    const nameOf = (owner: RtlNetlist | RtlSignal): string => publicName(this.names.get(owner) ?? owner.name);
    return {
      name: this.#scope.claim(name),
      type: nameOf(module),
      parameters: [...parameters].map(([key, value]) => [publicName(key), parameterValue(value)]),
      attributes: this.#attributes(instance),
      ports: connections.map(({ port, signal, offset }) => [
        nameOf(port),
        port.direction ?? 'input',
        this.#circuit.of(signal).slice(offset, offset + port.width),
      ]),
    };
  }

  #cellText({ name, type, parameters, attributes = [], ports }: CircuitCell): string {
    const directions = inlineObject(ports.map(([port, direction]) => [port, direction]));
    const connections = inlineObject(ports.map(([port, , bits]) => [port, this.#circuit.final(bits)]));
    const head = `"hide_name": ${Number(!name)}, "type": ${JSON.stringify(type)}, "parameters": ${inlineObject(parameters)}`;
    return `{${head}, "attributes": ${inlineObject(attributes)}, "port_directions": ${directions}, "connections": ${connections}}`;
  }

  /** Yosys may look for a power-up value on any net that has the bit, so all of them carry it. */
  #initialBits(): Map<YosysBit, string> {
    const digits = new Map<YosysBit, string>();
    if (this.context.options.powerUpValues === false) return digits;
    for (const signal of this.netlist.signals) {
      if (!signal.defVal || !(signal.isRegister() || signal.latch)) continue;
      const value = formatBits(signal.defVal, signal.width);
      for (const [index, bit] of this.#circuit.of(signal).entries()) digits.set(bit, value[signal.width - 1 - index]);
    }
    return digits;
  }

  toString(): string {
    const { netlist, context } = this;
    const circuit = this.#circuit;
    const vector = (signal: RtlSignal): string =>
      `${signal.type.signed ? '"signed": 1, ' : ''}"bits": ${JSON.stringify(circuit.final(circuit.of(signal)))}`;
    const initial = this.#initialBits();
    const net = (signal: RtlSignal, hidden: boolean): string => {
      const attributes = this.#attributes(signal);
      const digits = initial.size > 0 ? circuit.final(circuit.of(signal)).map((bit) => initial.get(bit) ?? 'x') : [];
      if (digits.some((digit) => digit !== 'x')) attributes.push(['init', digits.reverse().join('')]);
      return `{"hide_name": ${Number(hidden)}, ${vector(signal)}, "attributes": ${inlineObject(attributes)}}`;
    };
    // A power-up value is an attribute of a net, so state without a name needs a net too.
    const nameless = netlist.signals.filter(({ name, defVal, width }) => !name && defVal && width > 0);
    const nets = [
      ...this.#signals.map(([signal, name]) => [publicName(name), net(signal, false)] as const),
      ...nameless.map((signal, index) => [`$state$${index}`, net(signal, true)] as const),
    ];
    const ports = this.#signals
      .filter(([{ direction }]) => direction)
      .map(([port, name]) => [publicName(name), `{"direction": "${port.direction}", ${vector(port)}}`] as const);
    const cells = circuit.cells.map(
      (cell, index) => [cell.name ? publicName(cell.name) : `${cell.type}$${index}`, this.#cellText(cell)] as const,
    );
    const attributes = this.#attributes(netlist);
    if (netlist === context.design.top) attributes.push(['top', integer(1)]);
    const indent = '      ';
    const parts = {
      attributes: inlineObject(attributes),
      ports: blockObject(ports, indent),
      cells: blockObject(cells, indent),
      netnames: blockObject(nets, indent),
    };
    return blockObject(Object.entries(parts), '    ');
  }
}

function emit({ top, modules }: Context['design'], context: Context): string {
  const scope = newScope();
  for (const { module, location } of modules.flatMap(({ instances }) => instances)) {
    if (!module.blackBox) continue;
    scope.reserve(module.name);
    const odd = [module, ...module.ports].find(({ name }) => !newScope().claimExactly(name));
    const message = `Yosys cannot spell ${JSON.stringify(odd?.name)}, and the names of a black box must not change`;
    if (odd) context.report({ level: 'error', code: 'name', message, spans: spanAt(location) });
  }
  const names: Names = new Map(claimAll(scope, [top, ...modules.filter((module) => module !== top)]));
  const texts = modules.map(
    (module) => [publicName(names.get(module) ?? ''), String(new ModuleWriter(module, names, context))] as const,
  );
  for (const owner of [top, ...top.ports]) {
    const name = names.get(owner) ?? owner.name;
    const message = `\`${owner.name}\` is named \`${name}\` in Yosys JSON`;
    if (name !== owner.name) context.report({ level: 'note', code: 'renamed', message, spans: spanAt(owner.location) });
  }
  return `${blockObject(
    [
      ['creator', '"rtlc"'],
      ['modules', blockObject(texts, '  ')],
    ],
    '',
  )}\n`;
}

export const yosysJson: Backend = defineBackend({
  name: 'yosys-json',
  extensions: ['.yosys.json'],
  unsupported: ['pulls'],
  emit,
});
