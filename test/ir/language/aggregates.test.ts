import { describe, expect, it } from 'vitest';
import {
  array,
  constant,
  emit,
  enumeration,
  fromBits,
  literal,
  mux,
  parseHex,
  RtlNetlist,
  Simulator,
  sint,
  struct,
  toBits,
  uint,
  union,
  vec,
} from '../../../index.js';
import { casesOf, design } from '../../support/designs.js';
import { expectAgreement } from '../../support/differential.js';

const Colour = enumeration('Colour', ['Red', 'Green', 'Blue']);
const Point = struct({ x: sint(4), y: uint(3) });
const Sprite = struct({ colour: Colour, corners: array(Point, 2) });
const Command = union('Command', { Nop: null, Move: Point, Paint: Colour });
const origin = { x: 0, y: 0 };

function painter(): RtlNetlist {
  const m = new RtlNetlist('painter');
  const domain = m.domain({ clk: m.input('clk'), syncRst: m.input('rst') });
  const command = m.input('command', Command);
  const corner = m.input('corner');
  const slot = m.input('slot', uint(2));
  const sprites = domain.reg(
    'sprites',
    array(Sprite, 3),
    new Array(3).fill({ colour: 'Blue', corners: [origin, origin] }),
  );
  command.match({
    Nop: () => {},
    Move: (to) => sprites.at(slot).corners.at(corner).assign(to),
    Paint: (colour) => sprites.at(slot).colour.assign(colour),
  });
  const history = m.memory('history', Command, 4, { init: ['Nop', 'Nop', 'Nop', { Paint: 'Green' }] });
  history.write(slot, command, { clk: domain.options.clk, enable: command.is('Move', 'Paint') });
  m.output('shown', Sprite).assign(sprites.at(slot));
  m.output('last', Command).assign(history.read(slot, { name: 'entry' }));
  m.output('near', Point).assign(mux(corner, sprites.at(0).corners.at(1), origin));
  m.output('plain').assign(sprites.all((sprite) => sprite.corners.eq([origin, origin])));
  return m;
}

describe('structs, enums, unions and arrays', () => {
  it('nest as ports, registers and memory words', () => {
    const sim = new Simulator(painter());
    sim.set({ command: { Move: { x: -3, y: 5 } }, slot: 1, corner: 1 });
    sim.tick();
    sim.set('command', { Paint: 'Green' });
    expect(sim.get('last')).toEqual({ Move: { x: -3n, y: 5n } });
    sim.tick();
    expect(sim.get('shown')).toEqual({
      colour: 'Green',
      corners: [
        { x: 0n, y: 0n },
        { x: -3n, y: 5n },
      ],
    });
    expect([sim.get('shown_corners_1_x'), sim.get('plain'), sim.get('sprites')[0].colour]).toEqual([-3n, 0n, 'Blue']);
    sim.set({ command: 'Nop', slot: 3 });
    expect([sim.get('shown').colour, sim.get('last')]).toEqual(['Red', { Paint: 'Green' }]);
  });

  it('behave the same in both languages', () => expectAgreement(casesOf(painter(), [], {}, 200)));

  it.each(['verilog', 'vhdl'])('show their field and member names in %s', (backend) => {
    const { text } = emit(painter(), backend);
    for (const name of ['sprites_2_corners_0_x', 'Colour_Blue', 'Command_Move', 'command_Move_y'])
      expect(text).toContain(name);
  });

  it('convert to and from bits', () => {
    const sprite = literal(Sprite, {
      colour: 'Blue',
      corners: [
        { x: -1, y: 0 },
        { x: 1, y: 2 },
      ],
    });
    expect(toBits(sprite).constant?.value).toBe(0b10_0001_010_1111_000n);
    const back = fromBits(Sprite, 0b10_0001_010_1111_000);
    expect(
      [back.eq(sprite), back.colour.is('Blue'), back.corners.at(0).x.eq(-1)].map((each) => each.constant?.value),
    ).toEqual([1n, 1n, 1n]);
  });

  it.each([
    ['binary', [0n, 1n, 2n, 3n, 4n], 3],
    ['one-hot', [1n, 2n, 4n, 8n, 16n], 5],
    ['gray', [0n, 1n, 3n, 2n, 6n], 3],
  ] as const)('have %s codes', (encoding, codes, width) => {
    const shape = enumeration('E', ['A', 'B', 'C', 'D', 'F'], { encoding });
    expect([shape.width, shape.members.map((member) => toBits(literal(shape, member)).constant?.value)]).toEqual([
      width,
      codes,
    ]);
  });

  it.each([
    [(m) => m.sig('p', Point).assign({ x: 1 }), '`p` also needs the field `y`'],
    [(m) => m.sig('p', Point).assign({ x: 1, why: 2 }), '`p` has no field `why`'],
    [(m) => m.sig('p', Point).assign({ x: 9, y: 0 }), '9 does not fit sint(4)'],
    [(m) => m.sig('p', Point).assign(m.sig('bits', uint(7))), 'convert with `toBits` and `fromBits`'],
    [(m) => m.sig('c', Colour).assign('Gren'), 'did you mean `Green`?'],
    [(m) => m.sig('c', Colour).match({ Red() {} }), 'has no arm for `Green`, `Blue`'],
    [(m) => m.sig('c', Command).assign('Move'), 'needs a payload'],
    [(m) => m.sig('a', array(Point, 2)).at(2), 'element 2 is out of range'],
    [(m) => vec([m.sig('a', uint(2)), m.sig('b', uint(3))]), 'element 1 of the array is uint(2), but `b` is uint(3)'],
    [() => struct({ assign: uint(1) }), 'a field cannot be named `assign`'],
    [() => enumeration('E', { A: 1, B: 1 }), 'one name or one code'],
  ])('say what is wrong (%#)', (slip, message) => expect(() => slip(new RtlNetlist('m'))).toThrow(message));
});

describe('array and integer methods', () => {
  const numbers = (values) => [...values].map((each) => (each.constant ? Number(each.constant.value) : numbers(each)));
  const items = literal(array(uint(8), 4), [1, 2, 3, 4]);

  it('rearrange and combine elements', () => {
    expect(numbers(items.map((each, index) => each.add(index)))).toEqual([1, 3, 5, 7]);
    expect(numbers(items.zip(items.reversed(), (a, b) => a.mul(b)))).toEqual([4, 6, 6, 4]);
    expect(numbers(items.chunks(2))).toEqual([
      [1, 2],
      [3, 4],
    ]);
    expect(numbers(items.windows(3))).toEqual([
      [1, 2, 3],
      [2, 3, 4],
    ]);
    expect(numbers(items.slice(0, 2).interleave(items.slice(2)))).toEqual([1, 3, 2, 4]);
    expect([items.shiftUp(9), items.shiftDown(9)].map(numbers)).toEqual([
      [9, 1, 2, 3],
      [2, 3, 4, 9],
    ]);
    expect(
      numbers([items.all((each) => each.lt(4)), items.any((each) => each.eq(4)), items.at(0).bits().any()]),
    ).toEqual([0, 1, 1]);
  });

  it('reduce as a tree and fold as a chain', () => {
    expect(numbers([items.reduce((a, b) => a.sub(b)), items.fold(constant(20, uint(8)), (a, b) => a.sub(b))])).toEqual([
      0, 10,
    ]);
  });

  it('match their models for every value', () => {
    const netlist = design('integers', (m) => {
      const a = m.input('a', sint(5));
      const b = m.input('b', sint(5));
      const word = m.input('word', uint(16));
      const swapped = toBits(word.bytes('big'));
      return {
        low: a.min(b),
        high: a.max(b),
        top: a.msb(),
        end: a.lsb(),
        gray: a.toGray(),
        back: a.toGray().fromGray(),
        swapped,
      };
    });
    const vectors = Array.from({ length: 1024 }, (_, at) => {
      const a = (at >> 5) - 16;
      const b = (at & 31) - 16;
      const bits = ((at >> 5) - 16) & 31;
      const right = {
        low: Math.min(a, b),
        high: Math.max(a, b),
        top: a < 0,
        end: a & 1,
        gray: bits ^ (bits >> 1),
        back: bits,
      };
      return { set: { a, b, word: at }, expect: { ...right, swapped: ((at & 255) << 8) | (at >> 8) } };
    });
    return expectAgreement([{ name: 'integers', netlist, vectors }]);
  });
});

describe('hex files', () => {
  it('have words, addresses and comments', () => {
    expect(parseHex('// head\r\n0a dead_BEEF/* 1 */xx\n@5 7// tail')).toEqual([
      10n,
      0xdeadbeefn,
      undefined,
      undefined,
      undefined,
      7n,
    ]);
  });

  it('are refused at the place of a fault', () => {
    expect(() => parseHex('1 2\n 0x3', 'rom.hex')).toThrow('`0x3` is no hexadecimal number\n  --> rom.hex:2:2');
    expect(() => parseHex('@ffffffffff 1')).toThrow('over the limit');
    expect(() => parseHex(':10010000')).toThrow('Intel HEX');
  });
});
