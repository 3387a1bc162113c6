/** Translates expressions to Yosys's cells. */
import { type Hdl, Writer } from 'rtlc';
import { constantBits, filled, netBits, quoted, type Signal, spell, wireBits } from './signals.js';

type Parameters = Readonly<Record<string, string | number | boolean>>;

export function memoryParameters({ name, type }: Hdl.MemoryArray, address: Signal): Parameters {
  return { MEMID: quoted(`\\${name}`), ABITS: address.length, WIDTH: type.width };
}

/** The inside of one module. RTLIL wants wires declared before their use, so they are gathered apart. */
export class Cells {
  readonly wires: string[] = [];
  readonly out = new Writer();
  #count = 0;

  newName(): string {
    return `$${++this.#count}`;
  }

  wire(width: number, attribute?: string): Signal {
    const name = this.newName();
    if (attribute) this.wires.push(`attribute ${attribute}`);
    this.wires.push(`wire width ${width} ${name}`);
    return wireBits(name, width);
  }

  connect(target: Signal, value: Signal): void {
    this.out.line(`connect ${spell(target)} ${spell(value)}`);
  }

  add(type: string, parameters: Parameters, ports: Readonly<Record<string, Signal>>): void {
    const { out } = this;
    out.line(`cell ${type} ${this.newName()}`);
    out.indented(() => {
      for (const [key, value] of Object.entries(parameters))
        out.line(`parameter \\${key} ${typeof value === 'boolean' ? Number(value) : value}`);
      for (const [port, signal] of Object.entries(ports)) out.line(`connect \\${port} ${spell(signal)}`);
    });
    out.line('end');
  }

  mux(S: Signal, whenOne: Signal, whenZero: Signal): Signal {
    const Y = this.wire(whenOne.length);
    this.add('$mux', { WIDTH: Y.length }, { A: whenZero, B: whenOne, S, Y });
    return Y;
  }

  operator(type: string, [A, B]: readonly Signal[], width: number, signed = false, signedRight = signed): Signal {
    const Y = this.wire(width);
    const right: Parameters = B ? { B_SIGNED: signedRight, B_WIDTH: B.length } : {};
    this.add(type, { A_SIGNED: signed, A_WIDTH: A.length, ...right, Y_WIDTH: width }, B ? { A, B, Y } : { A, Y });
    return Y;
  }

  /** The bits of an expression, after adding the cells that compute them. */
  of(expression: Hdl.Expression): Signal {
    switch (expression.kind) {
      case 'net':
        return netBits(expression.net);
      case 'constant':
        return constantBits(expression.bits, expression.type.width);
      case 'word':
        return this.#read(expression);
      case 'operation':
        return this.#operation(expression);
    }
  }

  /** Every read port is asynchronous here. Yosys's `memory_dff` merges the register behind it. */
  #read({ memory, operands: [address], type }: Hdl.Word): Signal {
    const ADDR = this.of(address);
    const DATA = this.wire(type.width);
    const timing = { CLK_ENABLE: false, CLK_POLARITY: false, TRANSPARENT: false };
    this.add('$memrd', { ...memoryParameters(memory, ADDR), ...timing }, { CLK: ['x'], EN: ['1'], ADDR, DATA });
    return DATA;
  }

  #operation({ op, operands, offset, type: { width, signed } }: Hdl.Operation): Signal {
    const inputs = operands.map((operand) => this.of(operand));
    const [first, second, third] = inputs;
    const signedOperands = operands[0].type.signed;
    // There is no `default`, so the compiler reports an operator that a later rtlc adds.
    switch (op) {
      case 'cast':
        return first;
      case 'slice':
        return first.slice(offset, offset + width);
      case 'concat':
        return inputs.reverse().flat();
      case 'replicate':
        return Array.from({ length: width }, (_, index) => first[index % first.length]);
      case 'extend':
        return first.concat(filled(signed ? first[first.length - 1] : '0', width - first.length));
      case 'mux':
        return this.mux(first, second, third);
      case 'part':
        return this.operator('$shr', inputs, width);
      case 'shl':
        return this.operator('$shl', inputs, width);
      case 'shr':
        return this.operator(signed ? '$sshr' : '$shr', inputs, width, signed, false);
      case 'add':
      case 'sub':
      case 'mul':
      case 'div':
      case 'neg':
      case 'and':
      case 'or':
      case 'xor':
      case 'not':
      case 'eq':
      case 'ne':
      case 'lt':
      case 'le':
        return this.operator(`$${op}`, inputs, width, signedOperands);
      case 'rem':
        return this.operator('$mod', inputs, width, signedOperands);
      case 'reduceAnd':
        return this.operator('$reduce_and', inputs, width, signedOperands);
      case 'reduceOr':
        return this.operator('$reduce_or', inputs, width, signedOperands);
      case 'reduceXor':
        return this.operator('$reduce_xor', inputs, width, signedOperands);
    }
  }
}
