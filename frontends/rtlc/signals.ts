/** Reads the wires, registers and operators of a module, in the order that gives them their ids. */

import type { Declaration, Direction } from '../../ir/core/declaration.js';
import { type Operation, type OperatorName, operatorRules } from '../../ir/core/operators.js';
import { type Type, typeName } from '../../ir/core/types.js';
import { type JsonDeclared, type JsonSignal, operatorKinds } from '../../ir/formats/rtlc-json.js';
import { rebuild } from '../../ir/logic/expressions.js';
import type { RtlSignal } from '../../ir/signal.js';
import type { Field, Members } from './field.js';
import { readBits, readOffset, readType, readUndefined } from './literals.js';
import type { ModuleScope } from './scope.js';

type Details = Partial<Declaration> & Pick<Declaration, 'name' | 'invented'>;

const kinds = ['wire', 'register', ...operatorKinds] as const;

/** The field that an operator has in addition to its type and its operands. */
// biome-ignore format: one line for each family
const extraFields: Readonly<Record<OperatorName, 'offset' | 'undefinedAs' | 'none'>> = {
  add: 'none', sub: 'none', mul: 'none', div: 'undefinedAs', rem: 'undefinedAs', neg: 'none',
  and: 'none', or: 'none', xor: 'none', not: 'none', shl: 'none', shr: 'none',
  eq: 'none', ne: 'none', lt: 'none', le: 'none',
  reduceAnd: 'none', reduceOr: 'none', reduceXor: 'none',
  mux: 'none', concat: 'none', replicate: 'none', slice: 'offset', part: 'undefinedAs', extend: 'none', cast: 'none',
};

function readDetails(
  member: Members<JsonDeclared>,
  type: Type,
  { netlist, file }: ModuleScope,
  direction?: Direction,
): Details {
  const name = member('name').present || direction ? member('name').name() : '';
  const invented = member('invented').flag() || name === '';
  if (direction && invented) member('invented').fail('cannot be set on a port');
  if (!invented && netlist.findSignal(name)) {
    member('name').fail(`repeats \`${name}\`, which only an invented name may do`, undefined, 'duplicate-name');
  }
  if (direction === 'input' && member('init').present) member('init').fail('cannot be set on an input');
  return {
    name,
    invented,
    direction,
    ...file.described(member),
    defVal: member('init').optional((field) => readBits(field, type)),
    symbols: member('enum').optional((field) => file.enums.get(field)),
    leafOf: member('leafOf').optional((field) => field.name()),
    pieceOf: member('pieceOf').optional((field) =>
      field.object((piece: Members<JsonDeclared['pieceOf']>) => ({
        name: piece('name').name(),
        offset: readOffset(piece('offset')),
      })),
    ),
  };
}

function enter(member: Members<JsonDeclared>, signal: RtlSignal, { signals }: ModuleScope): RtlSignal {
  signal.hidden = member('hidden').flag();
  return signals.add(member, signal);
}

function readWire(member: Members<JsonSignal>, type: Type, scope: ModuleScope): RtlSignal {
  const direction = member('port').optional((field) => field.choice(['input', 'output', 'inout']));
  const latch = member('latch').flag();
  const label = member('label').flag();
  const bus = member('bus').flag();
  const pull = member('pull').optional((field) => field.choice(['up', 'down']));
  const odd = latch ? 'latch' : bus ? 'bus' : pull && 'pull';
  if (direction === 'input' && odd) member(odd).fail('cannot be set on an input');
  if (direction && label) member('label').fail('cannot be set on a port');
  const details = { ...readDetails(member, type, scope, direction), latch, label, bus, pull };
  return enter(member, scope.netlist.addWire(type, details), scope);
}

function readRegister(member: Members<JsonSignal>, type: Type, scope: ModuleScope): RtlSignal {
  const direction = member('port').optional((field) => field.choice(['output']));
  const register = scope.netlist.addRegister(type, readDetails(member, type, scope, direction));
  enter(member, register, scope);
  member('next').object((next: Members<JsonDeclared>) => {
    const { name, invented, ...details } = readDetails(next, type, scope);
    scope.netlist.rename(register.next, name, invented);
    Object.assign(register.next.declaration, details);
    enter(next, register.next, scope);
  });
  return register;
}

function readOperator(
  field: Field,
  member: Members<JsonSignal>,
  op: OperatorName,
  type: Type,
  scope: ModuleScope,
): RtlSignal {
  const operands = member('operands')
    .list()
    .map((operand) => scope.value(operand));
  const offset = extraFields[op] === 'offset' ? readOffset(member('offset')) : 0;
  const undefinedAs = extraFields[op] === 'undefinedAs' ? readUndefined(member('undefinedAs')) : 'zero';
  const operation: Operation = { op, operands, type, offset, undefinedAs };
  // The constructors trust their operands.
  if (!operatorRules[op].typed(operation)) {
    const types = operands.slice(0, 8).map((operand) => typeName(operand.type));
    const given = `${types.join(', ') || 'no operands'}${operands.length > types.length ? ', …' : ''}`;
    field.fail(
      `is ill-typed: \`${op}\` cannot give ${typeName(type)} from ${given}${offset ? ` at bit ${offset}` : ''}`,
    );
  }
  const result = scope.netlist.own(rebuild(operation, operands));
  if (member('visible').flag() && result.operator) result.hidden = false;
  // An operation can fold to one of its operands, which must not become a second way to drive that wire.
  if (!result.operator) scope.folded.add(member('id').name());
  return scope.signals.set(member('id'), result);
}

export function readSignal(field: Field, scope: ModuleScope): RtlSignal {
  return field.object((member: Members<JsonSignal>) => {
    const kind = member('kind').choice(kinds);
    const type = readType(member('type'));
    if (scope.netlist.blackBox && (kind !== 'wire' || !member('port').present)) {
      field.fail('must be a wire with a `port`, since the module is a black box');
    }
    if (kind === 'wire') return readWire(member, type, scope);
    return kind === 'register' ? readRegister(member, type, scope) : readOperator(field, member, kind, type, scope);
  });
}
