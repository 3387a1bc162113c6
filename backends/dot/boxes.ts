/** The title and the pins of the box that is drawn for each operator, statement and cell. */
import { type Bits, bitRange, formatBits, mask, numberOf } from '../../ir/core/bits.js';
import type { Clock, FlipFlop, Instance } from '../../ir/core/cells.js';
import type { Node } from '../../ir/core/nodes.js';
import { type Operator, operatorRules } from '../../ir/core/operators.js';
import { type Statement, targetsOf } from '../../ir/core/statements.js';
import { typeName } from '../../ir/core/types.js';
import type { Memory } from '../../ir/memory.js';
import type { RtlSignal } from '../../ir/signal.js';
import { unhandled } from '../../ir/support/exhaustive.js';
import { colours, type Row } from './drawing.js';

export interface Pin extends Row {
  readonly reads?: RtlSignal;
  readonly drives?: RtlSignal;
  /** It takes a clock or a reset. */
  readonly timing?: boolean;
}

export interface Box {
  readonly title: string;
  readonly colour: string;
  readonly pins: readonly Pin[];
  /** The order of the pins does not matter, so the box shows only its title. */
  readonly round?: boolean;
  /** What the box as a whole drives. */
  readonly results: readonly RtlSignal[];
}

/** A value of a signal: by its name in an enumeration, or as a number. */
export function valueText(bits: Bits, { type, declaration }: RtlSignal): string {
  if (bits.unknown) return bits.unknown === mask(type.width) ? 'x' : `0b${formatBits(bits, type.width)}`;
  const value = numberOf(bits.value, type);
  return declaration.symbols?.members.get(bits.value) ?? (value < 1024n ? `${value}` : `0x${value.toString(16)}`);
}

/** An input pin. A constant is written on the pin, and any other signal arrives by an edge. */
function input(text: string, signal: RtlSignal, joint = ' = ', like = signal): Pin {
  return signal.constant ? { text: text + joint + valueText(signal.constant, like) } : { text, reads: signal };
}

function clockPin({ signal, edge }: Clock): Pin {
  return { ...input(`${edge} edge`, signal), timing: true };
}

function operatorTitle({ op, type, offset, operands }: Operator): string {
  switch (op) {
    case 'add':
      return '+';
    case 'sub':
      return 'a - b';
    case 'mul':
      return '*';
    case 'div':
      return 'a / b';
    case 'rem':
      return 'a % b';
    case 'shl':
      return 'a << b';
    case 'shr':
      return 'a >> b';
    case 'eq':
      return '==';
    case 'ne':
      return '!=';
    case 'lt':
      return 'a < b';
    case 'le':
      return 'a <= b';
    case 'slice':
      return bitRange(offset, type.width);
    case 'part':
      return `a[b +: ${type.width}]`;
    case 'replicate':
      return `${type.width / (operands[0].width || 1)} copies`;
    case 'extend':
    case 'cast':
      return typeName(type);
    case 'neg':
    case 'and':
    case 'or':
    case 'xor':
    case 'not':
    case 'reduceAnd':
    case 'reduceOr':
    case 'reduceXor':
    case 'mux':
    case 'concat':
      return op;
  }
}

function operatorBox(operator: Operator): Box {
  const { op, operands, result } = operator;
  const box = { title: operatorTitle(operator), colour: colours.logic, results: [result] };
  if (op === 'concat') {
    let offset = result.width;
    const pins = operands.map((operand) => {
      offset -= operand.width;
      return input(bitRange(offset, operand.width), operand);
    });
    return { ...box, pins };
  }
  const names = op === 'mux' ? ['if', 'then', 'else'] : ['a', 'b'];
  const pins = operands.map((operand, index) => input(names[index], operand, op === 'mux' ? ' ' : ' = '));
  // With a constant on its right, `a - b` is shortened to a title such as `- 1`.
  const constantOnRight = box.title.startsWith('a ') && operands[1].constant !== undefined;
  if (operands.length > 1 && !operatorRules[op].commutative && !constantOnRight) return { ...box, pins };
  const constants = operands.flatMap((each) => (each.constant ? [valueText(each.constant, each)] : []));
  return {
    ...box,
    title: [constantOnRight ? box.title.slice(2, -2) : box.title, ...constants].join(' '),
    pins,
    round: true,
  };
}

/** A row for each line of the statements. */
function addLines(pins: Pin[], body: readonly Statement[], indent: number): void {
  const arm = (head: Pin, inner: readonly Statement[], depth = indent): void => {
    pins.push({ ...head, indent: depth });
    addLines(pins, inner, depth + 1);
  };
  for (const statement of body) {
    switch (statement.kind) {
      case 'process':
        addLines(pins, statement.body, indent);
        break;
      case 'assign': {
        const { target, value, offset, index } = statement;
        const owner = target.register ?? target;
        const bits = value.width < target.width ? bitRange(offset, value.width) : '';
        if (index) pins.push({ ...input('i', index), indent });
        const place = `${owner.name || 'result'}${index ? `[i +: ${value.width}]` : bits} =`;
        pins.push({ ...input(place, value, ' ', bits ? value : owner), indent });
        break;
      }
      case 'if':
        for (const [index, { condition, body }] of statement.branches.entries()) {
          arm(input(index === 0 ? 'if' : 'else if', condition, ' '), body);
        }
        if (statement.otherwise.length > 0) arm({ text: 'else' }, statement.otherwise);
        break;
      case 'switch': {
        const { subject, cases, otherwise } = statement;
        pins.push({ ...input('switch', subject, ' '), indent });
        for (const { patterns, body } of cases) {
          const labels = patterns.map(({ value, care }) =>
            valueText({ value, unknown: mask(subject.width) ^ care }, subject),
          );
          arm({ text: `case ${labels.join(', ')}` }, body, indent + 1);
        }
        if (otherwise.length > 0) arm({ text: 'default' }, otherwise, indent + 1);
        break;
      }
      default:
        unhandled(statement);
    }
  }
}

function statementBox(statement: Statement): Box {
  const pins: Pin[] = [];
  addLines(pins, [statement], 0);
  const results = [...targetsOf([statement])];
  if (results.some(({ latch }) => latch)) return { title: 'latch', colour: colours.state, pins, results };
  return { title: 'logic', colour: colours.logic, pins, results };
}

function registerBox({ output, clocking, resetValues }: FlipFlop, loaded: RtlSignal | undefined): Box {
  const resets = clocking.resets.map(({ signal, active, async }, index): Pin => {
    const text = `${async ? 'async ' : ''}reset to ${valueText(resetValues[index], output)}`;
    return { ...input(active === 'low' ? `${text}, active low` : text, signal), timing: true };
  });
  const pins = [...(loaded ? [input('next', loaded, ' = ', output)] : []), clockPin(clocking.clock), ...resets];
  return { title: `${output.name} : ${typeName(output.type)}`, colour: colours.state, pins, results: [output] };
}

function instanceBox({ name, module, connections }: Instance): Box {
  const pins = connections.map(({ port, signal, offset }): Pin => {
    if (port.direction === 'input') return input(port.name, signal, ' = ', port);
    const text = port.width < signal.width ? `${port.name} at ${bitRange(offset, port.width)}` : port.name;
    return { text, alignRight: true, drives: signal, reads: port.direction === 'inout' ? signal : undefined };
  });
  return { title: `${name} : ${module.name}`, colour: colours.module, pins, results: [] };
}

export function memoryBox({ name, type, depth, writePorts, readPorts }: Memory): Box {
  const group = (text: string, pins: readonly Pin[]): Pin[] => [
    { text },
    ...pins.map((pin) => ({ ...pin, indent: 1 })),
  ];
  const writes = writePorts.flatMap(({ clock, enable, address, data, offset }) => {
    const pins = [input('address', address), input('data', data), input('enable', enable), clockPin(clock)];
    return group(data.width < type.width ? `write ${bitRange(offset, data.width)}` : 'write', pins);
  });
  const reads = readPorts.flatMap(({ address, data, timing }) => {
    const clocked = timing ? [input('enable', timing.enable), clockPin(timing.clock)] : [];
    return group('read', [input('address', address), ...clocked, { text: 'data', alignRight: true, drives: data }]);
  });
  const title = `${name} : ${depth} × ${typeName(type)}`;
  return { title, colour: colours.state, pins: [...writes, ...reads], results: [] };
}

/**
 * The box of a node, or `undefined` if the node is shown as part of another. `loaded` gives the signal to draw in place
 * of a register's `next`.
 */
export function boxOf(node: Node, loaded: (next: RtlSignal) => RtlSignal | undefined): Box | undefined {
  switch (node.kind) {
    case 'operator':
      return operatorBox(node);
    case 'flipflop':
      return registerBox(node, loaded(node.output.next));
    case 'instance':
      return instanceBox(node);
    case 'tristate': {
      const { target, offset, value, enable } = node;
      const title = value.width < target.width ? `drive ${bitRange(offset, value.width)}` : 'drive';
      return {
        title,
        colour: colours.logic,
        pins: [input('value', value), input('enable', enable)],
        results: [target],
      };
    }
    case 'assertion': {
      const pins = [input(node.message, node.condition), ...(node.clock ? [clockPin(node.clock)] : [])];
      return { title: 'assert', colour: colours.logic, pins, results: [] };
    }
    // The passes have made each fallback an assignment, and a port is drawn with its memory.
    case 'fallback':
    case 'read':
    case 'write':
      return undefined;
    case 'assign':
    case 'if':
    case 'switch':
    case 'process':
      return statementBox(node);
    default:
      return unhandled(node);
  }
}
