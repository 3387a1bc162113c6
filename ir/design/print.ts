/** Prints the IR as compact text, for people and for test snapshots. There is no parser for this text. */
import { type Bits, bitRange, formatBits, mask, numberOf } from '../core/bits.js';
import type { Cell, Clock, Clocking, Parameter } from '../core/cells.js';
import type { Attributes } from '../core/declaration.js';
import { forEachRead } from '../core/nodes.js';
import type { Operator } from '../core/operators.js';
import { isWhole, type Pattern, type Statement } from '../core/statements.js';
import { type Type, typeName } from '../core/types.js';
import type { BinaryName, ComparisonName } from '../logic/expressions.js';
import type { Memory } from '../memory.js';
import type { RtlNetlist } from '../netlist.js';
import type { RtlSignal } from '../signal.js';
import { unhandled } from '../support/exhaustive.js';

const infix: Readonly<Record<BinaryName | ComparisonName, string>> = {
  add: '+',
  sub: '-',
  mul: '*',
  div: '/',
  rem: '%',
  and: '&',
  or: '|',
  xor: '^',
  shl: '<<',
  shr: '>>',
  eq: '==',
  ne: '!=',
  lt: '<',
  le: '<=',
};

/** An expression that grows longer than this gets a line and a number of its own. */
const inlinedAtMost = 80;

/** A name as it is, or quoted if it could be mistaken for anything else. */
function word(name: string): string {
  return /^[A-Za-z_]\w*$/.test(name) ? name : JSON.stringify(name);
}

function literal(bits: Bits, type: Type): string {
  return bits.unknown ? `'${formatBits(bits, type.width)}'` : String(numberOf(bits.value, type));
}

function label({ value, care }: Pattern, type: Type): string {
  const digits = literal({ value, unknown: mask(type.width) ^ care }, type);
  return digits.replaceAll('x', '?');
}

function parameterText(parameter: Parameter): string {
  return parameter.kind === 'bits' ? literal(parameter.value, parameter.type) : JSON.stringify(parameter.value);
}

function attributesText(attributes: Attributes): string[] {
  return [...attributes].map(([key, value]) => `@${word(key)}=${JSON.stringify(value)}`);
}

/** Joins the words of a line, and skips those that are empty. */
function line(...words: readonly (string | false | undefined)[]): string {
  return words.filter(Boolean).join(' ');
}

class Printer {
  readonly lines: string[] = [];
  readonly #texts = new Map<RtlSignal, string>();
  /** The inlined results that need parentheses as an operand. */
  readonly #compound = new Set<RtlSignal>();
  #numbered = 0;

  constructor(readonly netlist: RtlNetlist) {
    const { signals, statements, cells, memories } = netlist;
    this.#nameDeclared();
    this.lines.push(
      line(netlist.blackBox ? 'blackbox' : 'module', word(netlist.name), ...attributesText(netlist.attributes)),
    );
    const declared = signals.filter(({ operator, register, direction }) => !operator && !register && !direction);
    for (const signal of [...netlist.ports, ...declared]) this.#add(1, this.#declaration(signal));
    for (const memory of memories) this.#add(1, this.#memory(memory));
    this.#defineOperators();
    for (const cell of cells) this.#add(1, this.#cell(cell));
    this.#body(statements, 1);
  }

  #add(depth: number, text: string): void {
    this.lines.push('  '.repeat(depth) + text);
  }

  /** Names the declared signals. Invented names need not be unique, so a repeated one gets a number. */
  #nameDeclared(): void {
    const counts = new Map<string, number>();
    for (const signal of this.netlist.signals) {
      if (signal.operator || signal.register) continue;
      const { name, invented } = signal.declaration;
      const count = invented
        ? (counts.get(name) ?? Number(name === '' || this.netlist.findSignal(name) !== undefined))
        : 0;
      if (invented) counts.set(name, count + 1);
      const text = `${name ? word(name) : ''}${count > 0 ? `#${count}` : ''}`;
      this.#texts.set(signal, text);
      if (signal.isRegister()) this.#texts.set(signal.next, `${text}.next`);
    }
  }

  /** Gives a line to each result that is visible, unused, long, or shared and more than a slice of a name. */
  #defineOperators(): void {
    const { signals, statements, cells } = this.netlist;
    const uses = new Uint32Array(this.netlist.idLimit);
    const count = ({ operator, id }: RtlSignal): void => {
      if (operator) uses[id]++;
    };
    for (const node of [...statements, ...cells]) forEachRead(node, count);
    for (const { operator } of signals) operator?.operands.forEach(count);
    for (const signal of signals) {
      const { operator, hidden, id } = signal;
      if (!operator) continue;
      const text = this.#operator(operator);
      const brief = operator.op === 'slice' && !operator.operands[0].operator;
      if (hidden && text.length <= inlinedAtMost && (uses[id] === 1 || (brief && uses[id] > 1))) {
        this.#texts.set(signal, text);
        if (operator.op in infix || ['mux', 'not', 'neg'].includes(operator.op)) this.#compound.add(signal);
        continue;
      }
      this.#texts.set(signal, `%${++this.#numbered}`);
      this.#add(1, `${hidden ? 'let' : 'visible'} %${this.#numbered} = ${text}`);
    }
  }

  #text(signal: RtlSignal): string {
    return signal.constant ? literal(signal.constant, signal.type) : (this.#texts.get(signal) ?? '?');
  }

  /** With the width of a constant, for places where nothing else implies it. */
  #sized(signal: RtlSignal): string {
    return signal.constant ? `${typeName(signal.type)} ${this.#text(signal)}` : this.#text(signal);
  }

  #operator({ op, operands, type, offset, undefinedAs }: Operator): string {
    if (op === 'concat') return `{${operands.map((operand) => this.#sized(operand)).join(', ')}}`;
    const [first, second, third] = operands.map((each) =>
      this.#compound.has(each) ? `(${this.#text(each)})` : this.#text(each),
    );
    const loose = undefinedAs === 'x' ? 'x' : '';
    const argument = this.#text(operands[0]);
    switch (op) {
      case 'not':
        return `~${first}`;
      case 'neg':
        return `-${first}`;
      case 'mux':
        return `${first} ? ${second} : ${third}`;
      case 'slice':
        return first + bitRange(offset, type.width);
      case 'part':
        return `${first}[${second} +:${loose} ${type.width}]`;
      case 'replicate':
        return `{${type.width / operands[0].width}{${argument}}}`;
      case 'extend':
        return `extend(${argument}, ${type.width})`;
      case 'cast':
        return `${type.signed ? 'signed' : 'unsigned'}(${argument})`;
      case 'reduceAnd':
      case 'reduceOr':
      case 'reduceXor':
        return `${op}(${argument})`;
      default:
        // This does not compile for an operator that has neither a case above nor an entry in `infix`.
        return `${first} ${infix[op]}${loose} ${second}`;
    }
  }

  #declaration(signal: RtlSignal): string {
    const { direction, latch, bus, pull, defVal, type, attributes } = signal;
    const kind = signal.isRegister() ? 'reg' : latch ? 'latch' : bus ? 'bus' : !direction && 'wire';
    const initial = defVal && `init ${literal(defVal, type)}`;
    return line(
      direction,
      kind,
      `${this.#text(signal)}:`,
      typeName(type),
      initial,
      pull && `pull ${pull}`,
      ...attributesText(attributes),
    );
  }

  #memory({ name, type, depth, init, attributes }: Memory): string {
    const words = Array.from(init, (bits) => (bits ? literal(bits, type) : 'x'));
    const initial = words.length > 0 && `init [${words.join(', ')}]`;
    return line('memory', `${word(name)}:`, `${typeName(type)}[${depth}]`, initial, ...attributesText(attributes));
  }

  #clock({ edge, signal }: Clock): string {
    return `${edge} ${this.#text(signal)}`;
  }

  #clocking({ clock, resets }: Clocking, values: readonly string[] = []): string {
    const each = resets.map(({ async, active, signal }, at) =>
      line(async ? 'async' : 'sync', active === 'low' && 'low', this.#text(signal), values[at] && `to ${values[at]}`),
    );
    return [this.#clock(clock), ...each].join(', ');
  }

  /** The bits from `offset` up that a value fills in something `width` bits wide. */
  #within(width: number, offset: number, value: RtlSignal): string {
    return value.width === width ? '' : bitRange(offset, value.width);
  }

  #cell(cell: Cell): string {
    switch (cell.kind) {
      case 'flipflop': {
        const values = cell.resetValues.map((bits) => literal(bits, cell.output.type));
        return `flipflop ${this.#text(cell.output)} (${this.#clocking(cell.clocking, values)})`;
      }
      case 'fallback':
        return `nop ${this.#text(cell.target)} = ${this.#text(cell.value)}`;
      case 'instance': {
        const parameters = [...cell.parameters].map(([key, value]) => `${word(key)}: ${parameterText(value)}`);
        const connections = cell.connections.map(
          ({ port, signal, offset }) =>
            `${word(port.name)}: ${this.#text(signal)}${this.#within(signal.width, offset, port)}`,
        );
        const module = word(cell.module.name) + (parameters.length > 0 ? `<${parameters.join(', ')}>` : '');
        return line(
          'instance',
          word(cell.name),
          `= ${module}(${connections.join(', ')})`,
          ...attributesText(cell.attributes),
        );
      }
      case 'read': {
        const { data, memory, address, timing, undefinedAs } = cell;
        const when = timing && `when ${this.#text(timing.enable)} (${this.#clock(timing.clock)}, ${timing.collision})`;
        return line(
          `read ${this.#text(data)} = ${word(memory.name)}[${this.#text(address)}]`,
          when,
          undefinedAs === 'x' && 'unguarded',
        );
      }
      case 'write': {
        const { data, memory, address, offset, enable, clock, undefinedAs } = cell;
        const place = `${word(memory.name)}[${this.#text(address)}]${this.#within(memory.type.width, offset, data)}`;
        const when = `when ${this.#text(enable)} (${this.#clock(clock)})`;
        return line(`write ${place} = ${this.#text(data)}`, when, undefinedAs === 'x' && 'unguarded');
      }
      case 'tristate': {
        const { target, offset, value, enable } = cell;
        return `drive ${this.#text(target)}${this.#within(target.width, offset, value)} = ${this.#text(value)} when ${this.#text(enable)}`;
      }
      case 'assertion':
        return line(
          'assert',
          this.#text(cell.condition),
          cell.clock && `(${this.#clock(cell.clock)})`,
          JSON.stringify(cell.message),
        );
    }
  }

  #body(statements: readonly Statement[], depth: number): void {
    for (const statement of statements) this.#statement(statement, depth);
  }

  /** A heading with its body: on the same line if that is one assignment, and else indented. */
  #arm(heading: string, body: readonly Statement[], depth: number): void {
    if (body.length === 1 && body[0].kind === 'assign') {
      this.#statement(body[0], depth, `${heading}: `);
      return;
    }
    this.#add(depth, `${heading}:`);
    this.#body(body, depth + 1);
  }

  #statement(statement: Statement, depth: number, prefix = ''): void {
    switch (statement.kind) {
      case 'assign': {
        const { target, value, offset, index } = statement;
        const place = index
          ? `[${this.#text(index)} +: ${value.width}]`
          : isWhole(statement)
            ? ''
            : bitRange(offset, value.width);
        this.#add(depth, `${prefix}${this.#text(target)}${place} = ${this.#text(value)}`);
        break;
      }
      case 'if':
        for (const [at, { condition, body }] of statement.branches.entries()) {
          this.#arm(`${at > 0 ? 'else if' : 'if'} ${this.#text(condition)}`, body, depth);
        }
        if (statement.otherwise.length > 0) this.#arm('else', statement.otherwise, depth);
        break;
      case 'switch': {
        const { subject, cases, otherwise } = statement;
        this.#add(depth, `switch ${this.#text(subject)}:`);
        for (const { patterns, body } of cases) {
          this.#arm(`case ${patterns.map((pattern) => label(pattern, subject.type)).join(', ')}`, body, depth + 1);
        }
        if (otherwise.length > 0) this.#arm('default', otherwise, depth + 1);
        break;
      }
      case 'process': {
        const { name, clocking, sensitivity, body } = statement;
        const events = clocking ? this.#clocking(clocking) : sensitivity.map((signal) => this.#text(signal)).join(', ');
        this.#add(depth, `process ${word(name)} (${events}):`);
        this.#body(body, depth + 1);
        break;
      }
      default:
        unhandled(statement);
    }
  }
}

/** One module as text, whose length is linear in the module's size. It shows no ids, so a copy prints the same. */
export function printNetlist(netlist: RtlNetlist): string {
  return `${new Printer(netlist).lines.join('\n')}\n`;
}
