import { RtlNetlist, uint } from 'rtlc';
import { expect, test } from 'vitest';
import { interpret } from '../support/interpreter.js';

function pad(pull) {
  const m = new RtlNetlist('pad');
  const io = m.inout('io', uint(2), { pull });
  io.drive(m.input('d', uint(2)), m.input('oe'));
  m.output('seen', uint(2)).assign(io);
  return m;
}

test.each([
  [undefined, {}, 'zz', 'xx'],
  [undefined, { oe: 1, d: 2 }, '10', '10'],
  [undefined, { io: 1 }, '01', '01'],
  [undefined, { io: 'z1' }, 'z1', 'x1'],
  [undefined, { io: 3, oe: 1, d: 2 }, '1x', '1x'],
  [undefined, { oe: 1, d: 'x0' }, 'x0', 'x0'],
  [undefined, { oe: 'x', d: 2 }, 'xx', 'xx'],
  [undefined, { oe: 'x', d: 2, io: 3 }, '1x', '1x'],
  ['up', {}, '11', '11'],
  ['down', {}, '00', '00'],
  ['up', { oe: 1, d: 2 }, '10', '10'],
  ['up', { oe: 'x', d: 2 }, '1x', '1x'],
])('with pull %s and %o the bus is %s and reads %s', (pull, values, bus, seen) => {
  const sim = interpret(pad(pull));
  sim.set(values);
  expect([sim.bits('io'), sim.bits('seen')]).toEqual([bus, seen]);
});

test('`z` releases an inout', () => {
  const sim = interpret(pad());
  sim.set('io', 0);
  expect(sim.get('io')).toBe(0n);
  sim.set('io', 'z');
  expect(sim.bits('io')).toBe('zz');
  expect(() => sim.get('io')).toThrow('unknown bits: zz');
});

test('ports join parts of a bus through the hierarchy, in both directions', () => {
  const middle = new RtlNetlist('middle');
  middle.instance('pad', pad('up'), { io: middle.inout('io', uint(3)).slice(2, 1), d: 1, oe: middle.input('oe') });
  const m = new RtlNetlist('top');
  const bus = m.inout('bus', uint(6));
  m.instance('middle', middle, { io: bus.slice(4, 2), oe: m.input('first') });
  m.instance('other', pad(), { io: bus.slice(3, 2), d: 0, oe: m.input('second') });
  const sim = interpret(m);
  const after = (values) => {
    sim.set(values);
    return ['bus', 'middle.io', 'middle.pad.seen', 'other.io'].map((name) => sim.bits(name)).join(' ');
  };
  expect(after({})).toBe('z11zzz 11z 11 1z');
  expect(after({ first: 1 })).toBe('z01zzz 01z 01 1z');
  expect(after({ second: 1 })).toBe('z0x0zz 0x0 0x x0');
  expect(after({ first: 0, second: 0, bus: 0b010101 })).toBe('010101 101 10 01');
});

test('opposite pulls fight, and a black box may drive anything', () => {
  const box = new RtlNetlist('box', { blackBox: true });
  box.inout('io');
  const m = new RtlNetlist('top');
  const bus = m.output('bus', uint(4), { pull: 'down' });
  m.instance('pad', pad('up'), { io: bus.slice(1, 0), d: 0, oe: 0 });
  m.instance('box', box, { io: bus.bit(3) });
  expect(interpret(m).bits('bus')).toBe('x0xx');
});

test('an assignment drives its bits of a bus always, and one bit may drive another', () => {
  const m = new RtlNetlist('top');
  const bus = m.output('bus', uint(3));
  bus.bit(0).assign(m.input('a'));
  m.if(bus.bit(0), () => bus.bit(1).drive(1));
  const sim = interpret(m);
  expect(sim.bits('bus')).toBe('zz0');
  sim.set('a', 1);
  expect(sim.bits('bus')).toBe('z11');
});
