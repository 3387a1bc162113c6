/** A UART with eight data bits, no parity and one stop bit. */
import { concat, constant, type Domain, defineModule, flip, input, output, stateMachine, stream, uint } from 'rtlc';
import { fifo, synchronizer } from 'rtlc/lib';

const byte = uint(8);

interface Timing {
  /** The clock frequency divided by the baud rate. */
  readonly cyclesPerBit: number;
}

/** Times each bit. `due` is 1 in the last cycle of a bit. `restart(n)` makes the current bit end after `n` cycles. */
function bitTimer(domain: Domain, cyclesPerBit: number) {
  if (!Number.isInteger(cyclesPerBit) || cyclesPerBit < 4) {
    throw new RangeError(`cyclesPerBit is a whole number from 4, not ${cyclesPerBit}`);
  }
  const m = domain.netlist;
  const timer = domain.reg('timer', constant(cyclesPerBit - 1).type, 0);
  const due = m.wire('due', timer.eq(0));
  const restart = (cycles: number): void => timer.assign(cycles - 1);
  m.if(due, () => restart(cyclesPerBit)).else(() => timer.assign(timer.sub(1)));
  return { due, restart };
}

export const transmitter = defineModule(
  'uart_transmitter',
  (m, { cyclesPerBit }: Timing) => {
    const io = m.io({ clk: input(), rst: input(), bytes: flip(stream(byte)), tx: output() });
    const domain = m.domain({ clk: io.clk, syncRst: io.rst });
    const state = stateMachine(domain, 'state', ['Idle', 'Send']);
    const { due, restart } = bitTimer(domain, cyclesPerBit);
    const frame = domain.reg('frame', uint(9), 0x1ff, { doc: 'The start bit and the data. Ones follow, to stop' });
    const sent = domain.reg('sent', uint(4), 0);

    state.states({
      Idle: () =>
        m.if(io.bytes.valid, () => {
          frame.assign(concat(io.bytes.data, constant(0)));
          sent.assign(0);
          restart(cyclesPerBit);
          state.goto('Send');
        }),
      Send: () =>
        m.if(due, () => {
          frame.bits().assign(frame.bits().shiftDown(1));
          sent.assign(sent.add(1));
          m.if(sent.eq(9), () => state.goto('Idle'));
        }),
    });

    io.bytes.ready.assign(state.is('Idle'));
    io.tx.assign(frame.lsb());
    return io;
  },
  { doc: 'Sends each byte with its lowest bit first.' },
);

export const receiver = defineModule(
  'uart_receiver',
  (m, { cyclesPerBit }: Timing) => {
    const io = m.io({
      clk: input(),
      rst: input(),
      rx: input(),
      bytes: stream(byte),
      lost: output(uint(1), {
        nopVal: 0,
        doc: 'Pulses for a byte that had no stop bit, or came while the last still waits',
      }),
    });
    const domain = m.domain({ clk: io.clk, syncRst: io.rst });
    const state = stateMachine(domain, 'state', ['Idle', 'Start', 'Data', 'Stop']);
    const { due, restart } = bitTimer(domain, cyclesPerBit);
    const line = m.instance('sync', synchronizer({ width: 1 }), { clk: io.clk, d: io.rx }).q;
    const previous = domain.reg('previous', uint(1), 0);
    const shifter = domain.reg('shifter', byte, 0);
    const received = domain.reg('received', uint(3), 0);
    const held = domain.reg('held', byte, 0);
    const full = domain.reg('full', uint(1), 0);

    previous.assign(line);
    m.if(io.bytes.ready, () => full.assign(0));
    state.states({
      Idle: () =>
        m.if(previous.and(line.not()), () => {
          restart(Math.floor(cyclesPerBit / 2));
          state.goto('Start');
        }),
      // A start bit that does not last to its middle was noise.
      Start: () => m.if(due, () => m.if(line, () => state.goto('Idle')).else(() => state.goto('Data'))),
      Data: () =>
        m.if(due, () => {
          shifter.bits().assign(shifter.bits().shiftDown(line));
          received.assign(received.add(1));
          m.if(received.eq(7), () => state.goto('Stop'));
        }),
      Stop: () =>
        m.if(due, () => {
          m.if(line.and(full.not().or(io.bytes.ready)), () => {
            held.assign(shifter);
            full.assign(1);
          }).else(() => io.lost.assign(1));
          state.goto('Idle');
        }),
    });

    io.bytes.valid.assign(full);
    io.bytes.data.assign(held);
    return io;
  },
  { doc: 'Samples each bit in its middle.' },
);

export default defineModule(
  'uart',
  (m, { cyclesPerBit = 104 }: Partial<Timing>) => {
    const io = m.io({
      clk: input(),
      rst: input(),
      send: flip(stream(byte)),
      receive: stream(byte),
      line: output(),
      lost: output(),
    });
    const { clk, rst, line, lost } = io;
    m.instance('transmitter', transmitter({ cyclesPerBit }), { clk, rst, bytes: io.send, tx: line });
    const { bytes } = m.instance('receiver', receiver({ cyclesPerBit }), { clk, rst, rx: line, lost });
    m.instance('queue', fifo({ shape: byte, depth: 16 }), { clk, rst, sink: bytes, source: io.receive });
    return io;
  },
  { doc: 'A loopback: what is sent crosses the line and comes back through a queue.' },
);
