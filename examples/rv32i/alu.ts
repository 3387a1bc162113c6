/** The arithmetic unit of the core, and the comparator that decides branches. */
import { defineModule, input, output } from 'rtlc';
import { Condition, Operation, Word } from './isa.js';

export const alu = defineModule(
  'alu',
  (m) => {
    const io = m.io({ operation: input(Operation), a: input(Word), b: input(Word), result: output(Word) });
    const { a, b, result } = io;
    const distance = m.wire('distance', b.slice(4, 0));
    io.operation.match({
      Add: () => result.assign(a.add(b)),
      Sub: () => result.assign(a.sub(b)),
      Slt: () => result.assign(a.asSigned().lt(b.asSigned()).resize(32)),
      Sltu: () => result.assign(a.lt(b).resize(32)),
      Sll: () => result.assign(a.shl(distance)),
      Srl: () => result.assign(a.shr(distance)),
      Sra: () => result.assign(a.asSigned().shr(distance).asUnsigned()),
      Xor: () => result.assign(a.xor(b)),
      Or: () => result.assign(a.or(b)),
      And: () => result.assign(a.and(b)),
    });
    return io;
  },
  { doc: 'Computes values and addresses.' },
);

export const comparator = defineModule(
  'comparator',
  (m) => {
    const io = m.io({ condition: input(Condition), a: input(Word), b: input(Word), taken: output() });
    const { a, b, taken } = io;
    const equal = m.wire('equal', a.eq(b));
    const less = m.wire('less', a.asSigned().lt(b.asSigned()));
    const below = m.wire('below', a.lt(b));
    io.condition.match({
      Eq: () => taken.assign(equal),
      Ne: () => taken.assign(equal.not()),
      Lt: () => taken.assign(less),
      Ge: () => taken.assign(less.not()),
      Ltu: () => taken.assign(below),
      Geu: () => taken.assign(below.not()),
    });
    return io;
  },
  { doc: 'Decides whether a branch is taken.' },
);
