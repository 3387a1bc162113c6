/** Prints the attributes of a module and its contents as VHDL. */
import { type Attributes, type AttributeValue, readMark } from '../../ir/core/declaration.js';
import type { HdlModule } from '../hdl/syntax.js';
import type { Writer } from '../hdl/writer.js';
import { verbatim, vhdlDialect } from './dialect.js';
import { stringLiteral } from './literals.js';

interface Attribute {
  readonly name: string;
  type: 'string' | 'integer' | 'boolean';
  declared: boolean;
}

/** The synthesis marks that vendors' tools expect as strings. They expect the other marks as booleans. */
const stringMarks: ReadonlySet<string> = new Set(['keep', 'keep_hierarchy', 'dont_touch', 'mark_debug']);

function markValue(name: string, value: AttributeValue, marked: boolean): AttributeValue {
  if (!stringMarks.has(name)) return marked;
  if (/^soft$/i.test(String(value))) return 'soft';
  if (name === 'keep_hierarchy') return marked ? 'yes' : 'no';
  return String(marked);
}

/** Gives each synthesis mark its usual type and one spelling, since `KEEP` and `keep` are the same name in VHDL. */
function withUsualMarks(attributes: Attributes): Attributes {
  if (attributes.size === 0) return attributes;
  const usual = new Map<string, AttributeValue>();
  for (const [key, value] of attributes) {
    const marked = readMark(key, value);
    const name = key.toLowerCase();
    if (marked === undefined) usual.set(key, value);
    else if (marked || !usual.has(name)) usual.set(name, markValue(name, value, marked));
  }
  return usual;
}

function typeOf(value: AttributeValue): Attribute['type'] {
  if (typeof value === 'string') return 'string';
  if (typeof value === 'boolean') return 'boolean';
  return Number.isInteger(value) && Math.abs(value) < 2 ** 31 ? 'integer' : 'string';
}

/** VHDL declares each attribute once, with one type, in the namespace that an entity shares with its architecture. */
export class AttributePrinter {
  readonly #attributes = new Map<string, Attribute>();

  constructor(module: HdlModule) {
    const owners = [module, ...module.ports, ...module.nets, ...module.memories, ...module.instances];
    if (owners.every(({ attributes }) => attributes.size === 0)) return;
    const named = [...owners, ...module.constants, ...module.processes, ...module.instances.map((each) => each.module)];
    const taken = new Set(
      [...named.map(({ name }) => name), ...module.memories.map((each) => each.typeName)].map((name) =>
        name.toLowerCase(),
      ),
    );
    for (const [key, value] of owners.flatMap(({ attributes }) => [...withUsualMarks(attributes)])) {
      const known = this.#attributes.get(key);
      if (known && known.type !== typeOf(value)) known.type = 'string';
      if (known) continue;
      let plain = key.replace(/[^!-~]/g, '_') || '_';
      if (plain !== key) plain += `_${this.#attributes.size}`;
      const lower = plain.toLowerCase();
      const name = verbatim(plain, taken.has(lower) || vhdlDialect.names.reserved.has(lower)) ?? plain;
      taken.add(lower);
      this.#attributes.set(key, { name, type: typeOf(value), declared: false });
    }
  }

  print(out: Writer, { name: owner, attributes }: { name: string; attributes: Attributes }, entityClass: string): void {
    for (const [key, value] of withUsualMarks(attributes)) {
      const attribute = this.#attributes.get(key);
      if (!attribute) continue;
      const { name, type } = attribute;
      if (!attribute.declared) out.line(`attribute ${name} : ${type};`);
      attribute.declared = true;
      const text = String(value);
      out.line(`attribute ${name} of ${owner} : ${entityClass} is ${type === 'string' ? stringLiteral(text) : text};`);
    }
  }
}
