/** Prints instances as VHDL, and the component declarations that black boxes need. */
import type { Parameter } from '../../ir/core/cells.js';
import { singleBitVector } from '../../ir/core/declaration.js';
import { appendTo } from '../../ir/support/collections.js';
import { realLiteral } from '../hdl/literals.js';
import type { Expression, HdlInstance, Interface, Net, PortBinding } from '../hdl/syntax.js';
import type { Writer } from '../hdl/writer.js';
import type { VhdlExpressions } from './expressions.js';
import { bitString, formOf, stringLiteral, subtype } from './literals.js';

export const modes = { input: 'in', output: 'out', inout: 'inout' } as const;

/** A parenthesised list with an item on each line. */
function printList(out: Writer, head: string, items: readonly string[], separator: string, end: string): void {
  out.line(`${head} (`);
  out.indented(() => {
    for (const [index, item] of items.entries()) out.line(item + (index < items.length - 1 ? separator : ''));
  });
  out.line(`)${end}`);
}

function genericType({ kind }: Parameter): string {
  return kind === 'bits' ? 'std_logic_vector' : kind;
}

function genericValue(parameter: Parameter): string {
  switch (parameter.kind) {
    case 'string':
      return stringLiteral(parameter.value);
    case 'boolean':
    case 'integer':
      return String(parameter.value);
    case 'real':
      return realLiteral(parameter.value);
    case 'bits':
      return bitString(parameter.value, parameter.type.width);
  }
}

function portText(port: Net): string {
  const { name, direction = 'input', attributes } = port;
  const type = subtype(attributes.has(singleBitVector) ? 'std_logic_vector' : formOf(port), port.type.width);
  return `${name} : ${modes[direction]} ${type}`;
}

/** What an instance needs its component to declare. Instances that need the same can share one. */
function signature({ parameters, bindings }: HdlInstance): { generics: string[]; ports: string[] } {
  const used = bindings.filter(({ port, actual, bits }) => actual || bits || port.direction !== 'input');
  return {
    generics: parameters.map(([name, value]) => `${name} : ${genericType(value)}`),
    ports: used.map(({ port }) => portText(port)),
  };
}

function printComponent(out: Writer, instance: HdlInstance): void {
  const { generics, ports } = signature(instance);
  out.line(`component ${instance.module.name} is`);
  out.indented(() => {
    if (generics.length > 0) printList(out, 'generic', generics, ';', ';');
    if (ports.length > 0) printList(out, 'port', ports, ';', ';');
  });
  out.line('end component;');
}

/**
 * A black box is bound by the name of its component. A component must list just the generics that an instance sets,
 * since we do not know the defaults of the others. Where instances differ, each declares its own component in a block.
 * No component is then declared outside the blocks, because in VHDL-93 it would hide the entity from them.
 */
export class InstancePrinter {
  readonly #components: HdlInstance[] = [];
  readonly #apart = new Set<HdlInstance>();

  constructor(
    instances: readonly HdlInstance[],
    readonly spell: VhdlExpressions,
  ) {
    const byName = new Map<string, HdlInstance[]>();
    for (const instance of instances) if (instance.module.blackBox) appendTo(byName, instance.module.name, instance);
    for (const [first, ...others] of byName.values()) {
      const usual = JSON.stringify(signature(first));
      if (others.every((other) => JSON.stringify(signature(other)) === usual)) this.#components.push(first);
      else for (const instance of [first, ...others]) this.#apart.add(instance);
    }
  }

  printComponents(out: Writer): void {
    for (const instance of this.#components) {
      out.gap();
      printComponent(out, instance);
    }
    out.gap();
  }

  print(out: Writer, instance: HdlInstance): void {
    out.comment('--', instance.comment);
    if (!this.#apart.has(instance)) {
      this.#instantiate(out, instance);
      return;
    }
    out.line(`${instance.name} : block`);
    out.indented(() => printComponent(out, instance));
    out.line('begin');
    out.indented(() => this.#instantiate(out, instance));
    out.line('end block;');
  }

  #associations({ port, actual, bits }: PortBinding, { blackBox }: Interface): string[] {
    const connect = (formal: string, value: Expression, form = formOf(port)): string =>
      `${formal} => ${port.direction === 'input' ? this.spell.sized(value, form) : this.spell.name(value).text}`;
    if (bits) return bits.map((bit, index) => connect(`${port.name}(${index})`, bit, 'std_logic'));
    const formal = blackBox && port.attributes.has(singleBitVector) ? `${port.name}(0)` : port.name;
    if (actual) return [connect(formal, actual)];
    return port.direction === 'input' ? [] : [`${port.name} => open`];
  }

  #instantiate(out: Writer, { name, module, parameters, bindings }: HdlInstance): void {
    const generics = parameters.map(([key, value]) => `${key} => ${genericValue(value)}`);
    const ports = bindings.flatMap((binding) => this.#associations(binding, module));
    const unit = module.blackBox ? `component ${module.name}` : `entity work.${module.name}`;
    out.line(`${name} : ${unit}${generics.length + ports.length === 0 ? ';' : ''}`);
    out.indented(() => {
      if (generics.length > 0) printList(out, 'generic map', generics, ',', ports.length === 0 ? ';' : '');
      if (ports.length > 0) printList(out, 'port map', ports, ',', ';');
    });
  }
}
