import { describe, expect, it } from 'vitest';
import uart, { receiver } from '../../examples/uart.js';
import { Simulator } from '../../index.js';
import { casesOf } from '../support/designs.js';
import { generator } from '../support/differential/random.js';
import { expectAgreement } from '../support/differential.js';

const frameOf = (byte: number) => `0${[...byte.toString(2).padStart(8, '0')].reverse().join('')}1`;

describe('the loopback', () => {
  it.each([4, 7])('returns every byte under back-pressure, at %d cycles a bit', (cyclesPerBit) => {
    const sim = new Simulator(uart({ cyclesPerBit }));
    const below = generator(1);
    const received = [];
    let next = 0;
    for (let cycle = 0; cycle < 258 * 11 * cyclesPerBit; cycle++) {
      sim.set({ send_valid: next < 256, send_data: next & 255, receive_ready: below(20) === 0 });
      if (sim.get('send_valid') && sim.get('send_ready')) next++;
      if (sim.get('receive_valid') && sim.get('receive_ready')) received.push(Number(sim.get('receive_data')));
      sim.tick();
    }
    expect(received).toEqual([...Array(256).keys()]);
  });

  it('puts a frame on the line, in both languages', () => {
    const bits = [...frameOf(0xa6)].flatMap((line) => [
      { tick: 1, expect: { line, lost: 0 } },
      { set: { send_valid: 0 }, tick: 103, expect: { line, lost: 0 } },
    ]);
    const vectors = [
      { tick: 4, expect: { line: 1, receive_valid: 0 } },
      { set: { send_valid: 1, send_data: 0xa6 } },
      ...bits,
      { tick: 1, expect: { send_ready: 1, receive_valid: 1, receive_data: 0xa6 } },
    ];
    return expectAgreement(casesOf(uart({}), vectors));
  });

  it('refuses a bit that is too short to sample', () => expect(() => uart({ cyclesPerBit: 3 })).toThrow('from 4'));
});

describe('the receiver', () => {
  /** Plays levels of `length` cycles each into a receiver that expects 32. */
  function listen(levels: string, length: number, ready = true) {
    const sim = new Simulator(receiver({ cyclesPerBit: 32 }));
    const events = [];
    sim.set('bytes_ready', ready);
    for (const level of `111${levels}111`) {
      sim.set('rx', level);
      for (let cycle = 0; cycle < length; cycle++) {
        if (sim.get('lost')) events.push('lost');
        if (ready && sim.get('bytes_valid')) events.push(sim.get('bytes_data'));
        sim.tick();
      }
    }
    return { events, held: sim.get('bytes_data') };
  }

  it.each([31, 32, 33])('follows a sender with %d cycles a bit', (length) =>
    expect(listen(frameOf(0x55) + frameOf(0x0f), length).events).toEqual([0x55n, 0x0fn]),
  );

  it('ignores a glitch', () => expect(listen(`0${'1'.repeat(100)}`, 4).events).toEqual([]));

  it('reports a break once, and recovers', () =>
    expect(listen(`${'0'.repeat(25)}1${frameOf(7)}`, 32).events).toEqual(['lost', 7n]));

  it('keeps the waiting byte on an overrun', () =>
    expect(listen(frameOf(1) + frameOf(2), 32, false)).toEqual({ events: ['lost'], held: 1n }));
});
