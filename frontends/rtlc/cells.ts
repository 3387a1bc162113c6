/** Reads flip-flops, instances, memory ports and the other cells. */
import type { Bits } from '../../ir/core/bits.js';
import type { Cell, Connection, FlipFlop, Instance, MemoryRead, MemoryWrite } from '../../ir/core/cells.js';
import type { JsonCell, JsonInstance } from '../../ir/formats/rtlc-json.js';
import type { RtlNetlist } from '../../ir/netlist.js';
import type { RtlSignal } from '../../ir/signal.js';
import { suggest } from '../../ir/support/suggest.js';
import { choicesOf, type Field, type Members, Table } from './field.js';
import { readAttributes, readBits, readOffset, readParameters, readUndefined } from './literals.js';
import type { ModuleScope } from './scope.js';

type JsonConnection = NonNullable<JsonInstance['connections']>[number];

const cellKinds = choicesOf<Cell['kind']>({
  flipflop: true,
  fallback: true,
  instance: true,
  read: true,
  write: true,
  tristate: true,
  assertion: true,
});

function readFlipFlop(member: Members<JsonCell>, scope: ModuleScope): FlipFlop {
  const field: Field = member('register');
  const output = scope.signals.get(field);
  if (!output.isRegister() || scope.folded.has(field.name())) field.expected('a register');
  if (output.writers) field.fail('has a flip-flop already');
  const resetValues: Bits[] = [];
  const clocking = scope.clocking(member, (reset) => resetValues.push(readBits(reset('bits'), output.type)));
  return { kind: 'flipflop', output, clocking, resetValues };
}

function readConnection(member: Members<JsonConnection>, module: RtlNetlist, scope: ModuleScope): Connection {
  const name: Field = member('port');
  const field: Field = member('signal');
  const port = module.findSignal(name.name());
  if (!port?.direction) {
    const names = module.ports.map((each) => each.name);
    return name.expected(`a port of \`${module.name}\``, suggest(name.name().slice(0, 100), names));
  }
  if (!port.bus) {
    if (port.direction !== 'input') scope.target(field);
    return { port, signal: scope.typed(field, port.type), offset: 0 };
  }
  const signal = scope.busTarget(field);
  const offset = readOffset(member('offset'));
  if (offset + port.width > signal.width) field.fail(`has no room for ${port.width} bits from bit ${offset}`);
  return { port, signal, offset };
}

function readInstance(member: Members<JsonCell>, scope: ModuleScope): Instance {
  const module = scope.file.modules.get(member('module'));
  const byPort = new Map<RtlSignal, Connection>();
  for (const field of member('connections').list()) {
    const connection = field.object((each: Members<JsonConnection>) => readConnection(each, module, scope));
    if (byPort.has(connection.port)) field.fail(`connects ${connection.port} a second time`);
    byPort.set(connection.port, connection);
  }
  if (!module.blackBox) {
    const open = module.ports.find((port) => port.direction === 'input' && port.width > 0 && !byPort.has(port));
    if (open) member('connections').fail(`has nothing for the input ${open}`);
    if (member('parameters').list().length > 0) member('parameters').fail('are for black boxes only');
  }
  return {
    kind: 'instance',
    name: member('name').name(),
    module,
    connections: [...byPort.values()].sort((left, right) => left.port.id - right.port.id),
    parameters: readParameters(member('parameters')),
    attributes: readAttributes(member('attributes')),
    location: scope.file.location(member('source')),
  };
}

function readPort(kind: 'read' | 'write', member: Members<JsonCell>, scope: ModuleScope): MemoryRead | MemoryWrite {
  const memory = scope.memories.get(member('memory'));
  const port = {
    memory,
    address: scope.unsigned(member('address')),
    undefinedAs: readUndefined(member('undefinedAs')),
    location: scope.file.location(member('source')),
  };
  if (kind === 'write') {
    const offset = readOffset(member('offset'));
    const data = scope.part(member('data'), memory.type, offset);
    return { kind, ...port, clock: scope.clock(member('clock')), enable: scope.bit(member('enable')), data, offset };
  }
  scope.target(member('data'));
  const timing = member('clock').optional((clock) => ({
    clock: scope.clock(clock),
    enable: scope.bit(member('enable')),
    collision: member('collision').choice(['old', 'new']),
  }));
  return { kind, ...port, data: scope.typed(member('data'), memory.type), timing };
}

function readCell(member: Members<JsonCell>, instances: Table<Instance>, scope: ModuleScope): Cell {
  const kind = member('kind').choice(cellKinds);
  switch (kind) {
    case 'flipflop':
      return readFlipFlop(member, scope);
    case 'fallback': {
      const target = scope.target(member('target'));
      if (target.declaration.fallback) member('target').fail('has a fallback already');
      return { kind, target, value: scope.typed(member('value'), target.type) };
    }
    case 'instance':
      return instances.add(member, readInstance(member, scope));
    case 'read':
    case 'write':
      return readPort(kind, member, scope);
    case 'tristate': {
      const target = scope.busTarget(member('target'));
      const offset = readOffset(member('offset'));
      const value = scope.part(member('value'), target.type, offset);
      const enable = scope.bit(member('enable'));
      return { kind, target, offset, value, enable, location: scope.file.location(member('source')) };
    }
    case 'assertion':
      return {
        kind,
        condition: scope.bit(member('condition')),
        clock: member('clock').optional((clock) => scope.clock(clock)),
        message: member('message').optional((message) => message.text()) ?? '',
        location: scope.file.location(member('source')),
      };
  }
}

export function readCells(cells: Field, scope: ModuleScope): void {
  const instances = new Table<Instance>('an instance');
  for (const field of cells.list()) {
    scope.netlist.addCell(field.object((member: Members<JsonCell>) => readCell(member, instances, scope)));
  }
}
