import { expect, it } from 'vitest';
import ws2812 from '../../examples/ws2812.js';
import { Simulator } from '../../index.js';
import { casesOf } from '../support/designs.js';
import { expectAgreement } from '../support/differential.js';

const pixels = [
  { red: 0x12, green: 0xa5, blue: 0xff },
  { red: 0x80, green: 0x00, blue: 0x3c },
];
const frame = '10100101 00010010 11111111 00000000 10000000 00111100'.replaceAll(' ', '');

/** Sends the frame twice, and gives the high and low time of each pulse in nanoseconds. */
function pulsesAt(clockHz: number) {
  const sim = new Simulator(ws2812({ clockHz }));
  let wave = '';
  const step = () => {
    sim.tick();
    wave += sim.get('dout');
  };
  for (let round = 0; round < 2; round++) {
    for (const pixel of pixels) {
      sim.set({ pixel_valid: 1, pixel_data: pixel });
      while (!sim.get('pixel_ready') && wave.length < clockHz / 500) step();
      step();
    }
    sim.set('pixel_valid', 0);
    for (let cycle = 0; cycle < 35e-6 * clockHz; cycle++) step();
  }
  const time = ({ length }: string) => (length * 1e9) / clockHz;
  return [...wave.matchAll(/(1+)(0+)/g)].map(([, high, low]) => ({ high: time(high), low: time(low) }));
}

it.each([7e6, 12e6, 50e6])('meets the pulse times at %d Hz', (clockHz) => {
  const pulses = pulsesAt(clockHz);
  expect(pulses).toHaveLength(2 * frame.length);
  for (const [at, { high, low }] of pulses.entries()) {
    const [wantedHigh, wantedLow] = frame[at % frame.length] === '1' ? [800, 450] : [400, 850];
    expect(Math.abs(high - wantedHigh)).toBeLessThanOrEqual(150);
    if ((at + 1) % frame.length > 0) expect(Math.abs(low - wantedLow)).toBeLessThanOrEqual(150);
  }
  expect(pulses[frame.length - 1].low).toBeGreaterThan(280_000);
});

it.each([1e6, 0, Number.NaN])('refuses a clock of %d Hz', (clockHz) =>
  expect(() => ws2812({ clockHz })).toThrow('cannot time the pulses'),
);

it('behaves the same in both languages', () => {
  const start = [
    { tick: 3400, expect: { pixel_ready: 1, dout: 0 } },
    { set: { pixel_valid: 1, pixel_data_green: 0xa5, pixel_data_blue: 0x3c }, tick: 2, expect: { dout: 1 } },
  ];
  const cycles = Array.from({ length: 800 }, (_, at) => ({ set: { pixel_valid: at < 400 }, tick: 1 }));
  return expectAgreement(casesOf(ws2812(), [...start, ...cycles]));
});
