/** Decodes an instruction into register numbers and the control signals of the execute stage. */
import {
  concat,
  constant,
  defineModule,
  enumeration,
  fromBits,
  input,
  output,
  type RtlNetlist,
  type RtlSignal,
  struct,
  uint,
} from 'rtlc';
import { Condition, Instruction, Operation, Register, Size, Trap, Word } from './isa.js';

/** What becomes of the ALU's result: it is a value, an address in memory, or the address of an instruction. */
const Action = enumeration('Action', ['Compute', 'Load', 'Store', 'Branch', 'Jump']);

/** What the execute stage needs to know of an instruction. */
const Control = struct({
  action: Action,
  operation: Operation,
  a: enumeration('SourceA', ['Rs1', 'Pc']),
  b: enumeration('SourceB', ['Rs2', 'Immediate']),
  immediate: Word,
  funct3: uint(3),
  trap: Trap,
});

/** The immediate of each instruction format. */
function immediatesOf(m: RtlNetlist, word: RtlSignal<32>): Record<'i' | 's' | 'b' | 'u' | 'j', RtlSignal<32>> {
  const extended = (format: string, ...parts: RtlSignal[]): RtlSignal<32> =>
    m
      .wire(`immediate_${format}`, concat(...parts))
      .asSigned()
      .resize(32)
      .asUnsigned();
  const zeros = (width: number): RtlSignal => constant(0, uint(width));
  return {
    i: extended('i', word.slice(31, 20)),
    s: extended('s', word.slice(31, 25), word.slice(11, 7)),
    b: extended('b', word.msb(), word.bit(7), word.slice(30, 25), word.slice(11, 8), zeros(1)),
    u: extended('u', word.slice(31, 12), zeros(12)),
    j: extended('j', word.msb(), word.slice(19, 12), word.bit(20), word.slice(30, 21), zeros(1)),
  };
}

export const decoder = defineModule(
  'decoder',
  (m) => {
    const io = m.io({
      word: input(Word),
      rs1: output(Register, { nopVal: 0 }),
      rs2: output(Register, { nopVal: 0 }),
      rd: output(Register, { nopVal: 0 }),
      control: output(Control),
    });
    const { control, word } = io;
    const fields = m.wire('field', fromBits(Instruction, word));
    const { funct3, funct7 } = fields;
    const size = m.wire('size', fromBits(Size, funct3));
    const condition = m.wire('condition', fromBits(Condition, funct3));
    const immediates = immediatesOf(m, word);

    const uses = (...registers: ('rs1' | 'rs2' | 'rd')[]): void => {
      for (const register of registers) io[register].assign(fields[register]);
    };
    const legalIf = (legal: RtlSignal<1>): void => {
      m.if(legal.not(), () => control.trap.assign('Illegal'));
    };

    // `funct7` is part of the operation, except where it holds the top of an immediate.
    const operation = m.wire('operation', fromBits(Operation, concat(funct7.bit(5), funct3)));
    const isOperation = m.wire('is_operation', funct7.eq(0).or(funct7.eq(0b010_0000).and(operation.is('Sub', 'Sra'))));
    const isShift = m.wire('is_shift', funct3.slice(1, 0).eq(0b01));

    control.assign({
      action: 'Compute',
      operation: 'Add',
      a: 'Rs1',
      b: 'Immediate',
      immediate: immediates.i,
      funct3,
      trap: 'None',
    });

    fields.opcode.match({
      Register: () => {
        uses('rd', 'rs1', 'rs2');
        control.operation.assign(operation);
        control.b.assign('Rs2');
        legalIf(isOperation);
      },
      Immediate: () => {
        uses('rd', 'rs1');
        m.if(isShift, () => {
          control.operation.assign(operation);
          legalIf(isOperation);
        }).else(() => control.operation.assign(fromBits(Operation, funct3.resize(4))));
      },
      Lui: () => {
        uses('rd');
        control.immediate.assign(immediates.u);
      },
      Auipc: () => {
        uses('rd');
        control.a.assign('Pc');
        control.immediate.assign(immediates.u);
      },
      Load: () => {
        uses('rd', 'rs1');
        control.action.assign('Load');
        legalIf(size.is(...Size.members));
      },
      Store: () => {
        uses('rs1', 'rs2');
        control.action.assign('Store');
        control.immediate.assign(immediates.s);
        legalIf(size.is('Byte', 'Half', 'Word'));
      },
      Branch: () => {
        uses('rs1', 'rs2');
        control.action.assign('Branch');
        control.a.assign('Pc');
        control.immediate.assign(immediates.b);
        legalIf(condition.is(...Condition.members));
      },
      Jal: () => {
        uses('rd');
        control.action.assign('Jump');
        control.a.assign('Pc');
        control.immediate.assign(immediates.j);
      },
      Jalr: () => {
        uses('rd', 'rs1');
        control.action.assign('Jump');
        legalIf(funct3.eq(0));
      },
      // Memory is accessed in program order, so a fence has nothing to wait for.
      Fence: () => legalIf(funct3.eq(0)),
      System: () =>
        m
          .switch(word)
          .case(0x0000_0073, () => control.trap.assign('Ecall'))
          .case(0x0010_0073, () => control.trap.assign('Ebreak'))
          .default(() => control.trap.assign('Illegal')),
      default: () => control.trap.assign('Illegal'),
    });
    return io;
  },
  { doc: 'Decodes an instruction. A register that it does not use is given as x0.' },
);
