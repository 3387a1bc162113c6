/** The `vhdl` back end. This file prints entities, architectures and their declarations. */
import { type Backend, defineBackend } from '../backend.js';
import { isTrue, netValue } from '../hdl/build.js';
import { outputOf } from '../hdl/files.js';
import { lower } from '../hdl/lower.js';
import { NameScope } from '../hdl/names.js';
import { withoutRaces } from '../hdl/races/races.js';
import type { RaceFreeModule } from '../hdl/races/syntax.js';
import type { BusDriver, MemoryArray, Net } from '../hdl/syntax.js';
import { Writer } from '../hdl/writer.js';
import { AttributePrinter } from './attributes.js';
import { vhdl93Dialect, vhdlDialect } from './dialect.js';
import { VhdlExpressions } from './expressions.js';
import { InstancePrinter, modes } from './instances.js';
import { bitString, formOf, innerForm, subtype } from './literals.js';
import { ProcessPrinter } from './processes.js';

/** VHDL-93 forbids some bytes of UTF-8 even in a comment, which is the only place where they can stand. */
function asAscii(text: string): string {
  return text.replace(/\P{ASCII}/gu, (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`);
}

/**
 * The architecture is named `rtl`, unless something inside it has that name and an attribute. That attribute would be
 * taken for one of the architecture.
 */
function architectureName({ nets, memories, instances }: RaceFreeModule): string {
  const owners = [...nets, ...memories, ...instances].filter(({ attributes }) => attributes.size > 0);
  const scope = new NameScope(vhdlDialect.names);
  for (const { name } of owners) scope.reserve(name);
  return scope.claim('rtl');
}

class ModulePrinter {
  readonly #module: RaceFreeModule;
  readonly #vhdl93: boolean;
  readonly #spell = new VhdlExpressions();
  readonly #attributes: AttributePrinter;
  readonly #instances: InstancePrinter;

  constructor(module: RaceFreeModule, vhdl93: boolean) {
    this.#module = module;
    this.#vhdl93 = vhdl93;
    this.#attributes = new AttributePrinter(module);
    this.#instances = new InstancePrinter(module.instances, this.#spell);
  }

  print(): string {
    // The statements come first, because they decide which helper functions are declared.
    const head = new Writer();
    const body = new Writer();
    body.line('begin');
    body.indented(() => this.#statements(body));
    body.line('end architecture;');
    for (const line of ['library ieee;', 'use ieee.std_logic_1164.all;', 'use ieee.numeric_std.all;']) head.line(line);
    head.gap();
    this.#entity(head);
    head.gap();
    // VHDL-93 binds a component only to an entity that is directly visible, and leaves it open otherwise.
    if (this.#vhdl93 && this.#module.instances.some(({ module }) => module.blackBox)) head.line('use work.all;');
    head.line(`architecture ${architectureName(this.#module)} of ${this.#module.name} is`);
    head.indented(() => this.#declarations(head));
    return this.#vhdl93 ? asAscii(`${head}${body}`) : `${head}${body}`;
  }

  #typeAndValue(net: Net): string {
    const initial = net.initial ? ` := ${this.#spell.sized(net.initial, formOf(net))}` : '';
    return subtype(formOf(net), net.type.width) + initial;
  }

  #entity(out: Writer): void {
    const { name, ports, comment } = this.#module;
    const nameWidth = ports.reduce((widest, port) => Math.max(widest, port.name.length), 0);
    const modeWidth = ports.some(({ direction }) => direction === 'inout') ? 5 : 3;
    out.comment('--', comment);
    out.line(`entity ${name} is`);
    out.indented(() => {
      if (ports.length > 0) {
        out.line('port (');
        out.indented(() => {
          for (const [index, port] of ports.entries()) {
            out.comment('--', port.comment);
            const head = `${port.name.padEnd(Math.min(nameWidth, 32))} : ${modes[port.direction ?? 'input'].padEnd(modeWidth)}`;
            out.code(`${head} ${this.#typeAndValue(port)}${index < ports.length - 1 ? ';' : ''}`);
          }
        });
        out.line(');');
      }
      this.#attributes.print(out, this.#module, 'entity');
      for (const port of ports) this.#attributes.print(out, port, 'signal');
    });
    out.line('end entity;');
  }

  #declarations(out: Writer): void {
    const { constants, nets, memories, instances } = this.#module;
    for (const { name, type, bits } of constants) {
      const value = type.width === 1 ? `'${bits.value}'` : bitString(bits, type.width);
      out.line(`constant ${name} : ${subtype(innerForm(type), type.width)} := ${value};`);
    }
    out.gap();
    for (const net of nets) {
      out.comment('--', net.comment);
      out.code(`signal ${net.name} : ${this.#typeAndValue(net)};`);
      this.#attributes.print(out, net, 'signal');
    }
    for (const memory of memories) this.#memory(out, memory);
    this.#instances.printComponents(out);
    for (const instance of instances) this.#attributes.print(out, instance, 'label');
    this.#spell.helpers.print(out);
  }

  #memory(out: Writer, memory: MemoryArray): void {
    const { name, typeName, type, depth, words, fill, readOnly } = memory;
    const form = innerForm(type);
    const objectClass = readOnly ? 'constant' : 'signal';
    const positional = words.length > 1 && words[words.length - 1][0] === words.length - 1;
    const items = words.map(
      ([address, value]) => `${positional ? '' : `${address} => `}${this.#spell.value(value, form)}`,
    );
    if (words.length < depth && (fill || readOnly || words.length > 0)) {
      items.push(`others => ${fill ? this.#spell.sized(fill, form) : type.width === 1 ? "'X'" : "(others => 'X')"}`);
    }
    out.gap();
    out.comment('--', memory.comment);
    out.line(`type ${typeName} is array (0 to ${depth - 1}) of ${subtype(form, type.width)};`);
    out.code(`${objectClass} ${name} : ${typeName}${items.length > 0 ? ` := (${items.join(', ')})` : ''};`);
    this.#attributes.print(out, memory, objectClass);
  }

  #busDriver(out: Writer, { target, offset, value, enable }: BusDriver): void {
    const { text, form } = this.#spell.bitsOf(netValue(target), offset, value.type.width);
    const floating = form === 'std_logic' ? "'Z'" : "(others => 'Z')";
    const gate = isTrue(enable) ? '' : ` when ${this.#spell.condition(enable)} else ${floating}`;
    out.code(`${text} <= ${this.#spell.sized(value, form)}${gate};`);
  }

  /** A bus with no driver of ours would read `'U'`, which spoils whatever else drives it. */
  #idleLevel(out: Writer, net: Net): void {
    const level = net.pull === 'up' ? "'H'" : net.pull === 'down' ? "'L'" : "'Z'";
    out.line(`${net.name} <= ${net.type.width === 1 ? level : `(others => ${level})`};`);
  }

  #statements(out: Writer): void {
    const { ports, nets, assignments, busDrivers, instances, processes, assertions } = this.#module;
    const printer = new ProcessPrinter(out, this.#spell, this.#vhdl93);
    for (const { target, value, keepsLevels } of assignments) {
      const text = keepsLevels ? this.#spell.name(value).text : printer.conditionalValue(value, formOf(target));
      out.code(`${target.name} <= ${text};`);
    }
    const driven = new Set(
      busDrivers.filter((each) => each.value.type.width === each.target.type.width).map((each) => each.target),
    );
    for (const net of [...ports, ...nets])
      if (net.driver === 'bus' && (net.pull || !driven.has(net))) this.#idleLevel(out, net);
    for (const driver of busDrivers) this.#busDriver(out, driver);
    for (const instance of instances) {
      out.gap();
      this.#instances.print(out, instance);
    }
    for (const process of processes) {
      out.gap();
      printer.process(process);
    }
    out.gap();
    for (const assertion of assertions) printer.assertion(assertion);
  }
}

/** VHDL-2008, or VHDL-93 on request, with `numeric_std`. */
export const vhdl: Backend = defineBackend({
  name: 'vhdl',
  extensions: ['.vhd', '.vhdl'],
  emit(_, context) {
    const { vhdl93 = false } = context.options;
    const dialect = vhdl93 ? vhdl93Dialect : vhdlDialect;
    const modules = withoutRaces(lower(context, dialect), context, dialect);
    return outputOf(modules, (module) => new ModulePrinter(module, vhdl93).print(), '.vhd', context.options);
  },
});
