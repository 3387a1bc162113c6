/** Tells whether two netlists have the same logic, names, attributes, docs and types. Source locations may differ. */

import { isSignal } from '../core/new-signal.js';
import { typeName } from '../core/types.js';
import { Memory } from '../memory.js';
import { RtlNetlist } from '../netlist.js';
import { postOrder } from '../support/walk.js';
import { descriptionOf, numberIn } from './parameter-keys.js';

/** The keys are whole texts and not hashes, because a hash collision would give wrong hardware. */
const texts = new Map<string, number>();
const fingerprints = new WeakMap<RtlNetlist, number>();

/** A port may be called `location` too. This does not read `line`, which would format a stack trace. */
function isLocation(key: string, value: unknown): boolean {
  return key === 'location' && typeof value === 'object' && value !== null && 'line' in value;
}

function textOf(netlist: RtlNetlist): string {
  // Many signals share one table of symbols or attributes.
  const tables = new Map<unknown, number>();
  /** Nodes are plain data. Every member is written, so one that is added to the IR cannot be missed. */
  const write = (value: unknown): string => {
    if (typeof value === 'string') return JSON.stringify(value);
    if (typeof value === 'bigint') return `0x${value.toString(16)}`;
    if (typeof value !== 'object' || value === null) return Object.is(value, -0) ? '-0' : String(value);
    if (isSignal(value)) return value.constant ? typeName(value.type) + write(value.constant) : `%${value.id}`;
    if (value instanceof RtlNetlist) return `module ${fingerprints.get(value)}`;
    if (value instanceof Memory) return `memory ${write(value.name)}`;
    if (Array.isArray(value)) return `[${value.map(write)}]`;
    if (value instanceof Map || value instanceof Set) {
      if (value.size === 0) return '[]';
      return tables.has(value) ? `table ${tables.get(value)}` : `table ${numberIn(tables, value)} ${write([...value])}`;
    }
    const description = descriptionOf(value);
    if (description !== undefined) return `type ${write(description)}`;
    const members = Object.entries(value).filter(([key, each]) => each !== undefined && !isLocation(key, each));
    return `{${members.map(([key, each]) => `${write(key)}:${write(each)}`)}}`;
  };
  const { name, doc, attributes, lints, blackBox, imported, signals, memories, cells, statements } = netlist;
  return write([
    [name, doc, attributes, lints, blackBox, imported, netlist.ports, netlist.portDescriptions, netlist.wordShapes],
    [...netlist.values].map(([key, value]) => [key, isSignal(value) ? value : value.shape]),
    signals.map(({ id, type, hidden, operator, declaration }) => [id, typeName(type), hidden, operator ?? declaration]),
    memories.map((memory) => ({ ...memory, netlist: undefined, ports: memory.ports.toArray() })),
    cells,
    statements,
  ]);
}

/** A number that is equal for netlists that were the same, with all that they instantiate, when first asked about. */
export function fingerprintOf(netlist: RtlNetlist): number | undefined {
  postOrder(
    [netlist],
    ({ instances }) => instances.map(({ module }) => module).filter((module) => !fingerprints.has(module)),
    (module) => fingerprints.set(module, numberIn(texts, textOf(module))),
  );
  return fingerprints.get(netlist);
}
