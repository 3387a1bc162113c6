/** The memory holds 32-bit words. These modules move a byte or a half word to and from its byte lanes in a word. */
import { constant, defineModule, input, mux, output, type RtlSignal, replicate, uint, type ValueOf } from 'rtlc';
import { Size, Word } from './isa.js';

/** 1 when an address is no multiple of the size. */
export function isMisaligned(size: ValueOf<typeof Size>, address: RtlSignal<32>): RtlSignal<1> {
  const half = size.is('Half', 'HalfUnsigned').and(address.lsb());
  const word = size.is('Word').and(address.slice(1, 0).ne(0));
  return half.or(word);
}

export const storeLanes = defineModule(
  'store_lanes',
  (m) => {
    const io = m.io({
      size: input(Size),
      offset: input(uint(2)),
      value: input(Word),
      word: output(Word),
      mask: output(uint(4)),
    });
    const fill = (bytes: number): void => {
      io.word.assign(replicate(io.value.resize(8 * bytes), 4 / bytes));
      io.mask.assign(constant(2 ** bytes - 1, uint(4)).shl(io.offset));
    };
    io.size.match({ Byte: () => fill(1), Half: () => fill(2), default: () => fill(4) });
    return io;
  },
  { doc: 'Repeats a value across a word, and marks the bytes to write.' },
);

export const loadLanes = defineModule(
  'load_lanes',
  (m) => {
    const io = m.io({ size: input(Size), offset: input(uint(2)), word: input(Word), value: output(Word) });
    const half = m.wire('low_half', mux(io.offset.bit(1), io.word.slice(31, 16), io.word.slice(15, 0)));
    const byte = m.wire('low_byte', mux(io.offset.bit(0), half.slice(15, 8), half.slice(7, 0)));
    const extend = (part: RtlSignal): void => io.value.assign(part.resize(32).asUnsigned());
    io.size.match({
      Byte: () => extend(byte.asSigned()),
      Half: () => extend(half.asSigned()),
      ByteUnsigned: () => extend(byte),
      HalfUnsigned: () => extend(half),
      Word: () => io.value.assign(io.word),
    });
    return io;
  },
  { doc: 'Picks a value out of a word, and extends it.' },
);
