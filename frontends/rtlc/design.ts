/** Reads rtlc's own JSON. Nothing is built before it is checked, so the result is a valid design. */

import type { Symbols } from '../../ir/core/declaration.js';
import {
  formatName,
  formatVersion,
  type JsonDesign,
  type JsonEnum,
  type JsonMemory,
  type JsonModule,
} from '../../ir/formats/rtlc-json.js';
import { Memory } from '../../ir/memory.js';
import { RtlNetlist } from '../../ir/netlist.js';
import { limits } from '../../ir/support/limits.js';
import { type Input, wholeFile } from '../input.js';
import { failNoSuchTop } from '../top.js';
import { readCells } from './cells.js';
import { Field, type Members } from './field.js';
import { readRows, readType } from './literals.js';
import { FileScope, ModuleScope } from './scope.js';
import { readSignal } from './signals.js';
import { readStatements } from './statements.js';

function readEnum(member: Members<JsonEnum>): Symbols {
  const members = new Map<bigint, string>();
  for (const pair of member('members').list()) {
    const [name, field] = pair.tuple('name', 'value');
    const text = field.text();
    if (text.length > limits.width / 4 + 2 || !/^0x[\da-fA-F]+$/.test(text)) field.expected('a number such as "0x1f"');
    if (members.has(BigInt(text))) field.fail('has a name already', undefined, 'duplicate-name');
    members.set(BigInt(text), name.name());
  }
  return { name: member('name').name(), members };
}

function readMemory(member: Members<JsonMemory>, { netlist, file }: ModuleScope): Memory {
  const type = readType(member('type'));
  const depth = member('depth').integer(1, Number.MAX_SAFE_INTEGER);
  if (depth > limits.memoryDepth || depth * type.width > limits.memoryBits) {
    const help = `a memory has at most ${limits.memoryDepth} words and ${limits.memoryBits} bits`;
    member('depth').fail('makes the memory larger than the limit', help, 'limit');
  }
  const details = { ...file.described(member), init: readRows(member('rows'), type, depth) };
  return new Memory(netlist, member('name').name(), type, depth, details);
}

function readModule(member: Members<JsonModule>, file: FileScope): RtlNetlist {
  const netlist = new RtlNetlist(member('name').name(), { blackBox: member('blackBox').flag() });
  Object.assign(netlist, file.described(member), { imported: member('imported').flag() });
  netlist.needsRaising = member('needsRaising').optional((field) => field.flag()) ?? netlist.imported;
  const scope = new ModuleScope(netlist, file);
  const signals = member('signals')
    .list()
    .map((field) => ({ field, signal: readSignal(field, scope) }));
  for (const key of ['memories', 'cells', 'statements'] as const) {
    if (netlist.blackBox && member(key).list().length > 0) member(key).fail('must be empty in a black box');
  }
  for (const field of member('memories').list()) {
    field.object((memory: Members<JsonMemory>) => scope.memories.add(memory, readMemory(memory, scope)));
  }
  readCells(member('cells'), scope);
  signals
    .find(({ signal }) => signal.isRegister() && !signal.writers)
    ?.field.fail('is a register with no flip-flop in `cells`');
  readStatements(member('statements'), scope);
  return netlist;
}

function checkVersion(field: Field): void {
  const version = field.integer(1, Number.MAX_SAFE_INTEGER);
  if (version > formatVersion) {
    field.fail(
      `is ${version}, and this rtlc reads only version ${formatVersion} of its JSON`,
      'use a newer rtlc',
      'version',
    );
  }
}

/** The top of the file, or the module that `top` names. */
export function readOwnJson(input: Input, json: unknown, top?: string): RtlNetlist {
  return new Field(input, json).object((member: Members<JsonDesign>) => {
    member('format').choice([formatName]);
    checkVersion(member('version'));
    const file = new FileScope(
      member('files')
        .list()
        .map((path) => path.text()),
    );
    for (const field of member('enums').list())
      field.object((each: Members<JsonEnum>) => file.enums.add(each, readEnum(each)));
    for (const field of member('modules').list()) {
      field.object((each: Members<JsonModule>) => file.modules.add(each, readModule(each, file)));
    }
    const modules = file.modules.entries;
    const stated = modules.get(member('top').name()) ?? member('top').expected('the id of a module');
    if (top === undefined) return stated;
    const namesakes = [...modules.values()].filter(({ name }) => name === top);
    return (
      modules.get(top) ??
      (namesakes.length === 1 ? namesakes[0] : failNoSuchTop(top, modules.keys(), wholeFile(input.file)))
    );
  });
}
