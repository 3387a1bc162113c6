/** The pipeline of the RV32I core, with its forwarding, stalls and traps. */
import {
  bundle,
  type Carried,
  defineModule,
  fromBits,
  input,
  mux,
  output,
  pipeline,
  type RtlSignal,
  type Stage,
  uint,
} from 'rtlc';
import { alu, comparator } from './alu.js';
import { decoder } from './decoder.js';
import { Condition, Size, Trap, Word } from './isa.js';
import { isMisaligned, loadLanes, storeLanes } from './lanes.js';

const InstructionBus = bundle({
  read: output(),
  address: output(uint(30), { doc: 'Counts words.' }),
  data: input(Word, { doc: 'Arrives a cycle after a read, and stays until the next.' }),
});

const DataBus = bundle({
  read: output(),
  write: output(),
  address: output(uint(30), { doc: 'Counts words.' }),
  mask: output(uint(4), { doc: 'The bytes to write.' }),
  wdata: output(Word),
  rdata: input(Word, { doc: 'Arrives a cycle after a read.' }),
});

/**
 * The classic five stages. An instruction takes one cycle, one more if it uses what the one before it loads, and two
 * more if it jumps. Only fetch and decode ever wait, so whatever leaves execute is sure to retire.
 */
export const core = defineModule(
  'core',
  (m) => {
    const io = m.io({
      clk: input(),
      rst: input(),
      ibus: InstructionBus,
      dbus: DataBus,
      retires: output(uint(1), { doc: 'An instruction completes at the next edge.' }),
      halted: output(uint(1), { doc: 'An instruction has trapped, and all before it have retired.' }),
      trap: output(Trap),
    });
    const { clk, ibus, dbus } = io;
    const domain = m.domain({ clk, syncRst: io.rst });
    const { fetch, decode, execute, memory, writeback } = pipeline(domain, [
      'fetch',
      'decode',
      'execute',
      'memory',
      'writeback',
    ]);
    const registers = m.memory('registers', Word, 32, { init: new Array(32).fill(0) });

    // Fetch
    const counter = domain.reg('pc', Word, 0);
    const pc = fetch.put('pc', counter);
    ibus.read.assign(fetch.fires);
    ibus.address.assign(counter.slice(31, 2));

    // Decode
    const decoded = m.instance('decode', decoder(), { word: ibus.data });
    const rs1 = decode.put('rs1', decoded.rs1);
    const rs2 = decode.put('rs2', decoded.rs2);
    const rd = decode.put('rd', decoded.rd);
    const control = execute.get(decode.put('control', decoded.control));
    const { action } = control;

    // Execute
    const left = m.sig('rs1_value', Word);
    const right = m.sig('rs2_value', Word);
    const { result: computed } = m.instance('compute', alu(), {
      operation: control.operation,
      a: mux(control.a.is('Pc'), execute.get(pc), left),
      b: mux(control.b.is('Immediate'), control.immediate, right),
    });
    const condition = fromBits(Condition, control.funct3);
    const branch = m.instance('branch', comparator(), { condition, a: left, b: right });
    const jumps = m.wire('jumps', action.is('Jump').or(action.is('Branch').and(branch.taken)));
    const result = execute.put('result', mux(action.is('Jump'), execute.get(pc).add(4), computed));
    const loads = execute.put('loads', action.is('Load'));
    const stores = execute.put('stores', action.is('Store'));
    const size = execute.put('size', fromBits(Size, control.funct3));
    const operand = execute.put('operand', right);

    // Memory
    const offset = memory.put('offset', memory.get(result).resize(2));
    m.instance('store', storeLanes(), {
      size: memory.get(size),
      offset: memory.get(offset),
      value: memory.get(operand),
      word: dbus.wdata,
      mask: dbus.mask,
    });
    dbus.read.assign(memory.fires.and(memory.get(loads)));
    dbus.write.assign(memory.fires.and(memory.get(stores)));
    dbus.address.assign(memory.get(result).slice(31, 2));

    // Writeback
    const load = m.instance('load', loadLanes(), {
      size: writeback.get(size),
      offset: writeback.get(offset),
      word: dbus.rdata,
    });
    const value = m.wire('writeback_value', mux(writeback.get(loads), load.value, writeback.get(result)));
    registers.write(writeback.get(rd), value, { clk, enable: writeback.fires });
    io.retires.assign(writeback.fires);

    // Data hazards: an operand comes from the youngest instruction that writes it. A load is a cycle too late for that.
    const writes = (stage: Stage, register: RtlSignal<5>): RtlSignal<1> => stage.valid.and(stage.get(rd).eq(register));
    const forward = (target: RtlSignal<32>, source: Carried<RtlSignal<5>>): void => {
      const stored = registers.read(decode.get(source), { clk, collision: 'new', name: `${source.name}_stored` });
      const register = execute.get(source);
      m.if(register.eq(0), () => target.assign(0))
        .elseIf(writes(memory, register), () => target.assign(memory.get(result)))
        .elseIf(writes(writeback, register), () => target.assign(value))
        .else(() => target.assign(stored));
    };
    forward(left, rs1);
    forward(right, rs2);
    const loading = m.wire('loading', execute.get(loads).and(execute.get(rd).ne(0)));
    decode.stallIf(loading.and(writes(execute, decoded.rs1).or(writes(execute, decoded.rs2))));

    // Traps: the instruction has no effect, and nothing more is fetched until a reset.
    const accesses = action.is('Load', 'Store');
    const misaligned = m.wire(
      'misaligned',
      mux(accesses, isMisaligned(execute.get(size), computed), jumps.and(computed.bit(1))),
    );
    const traps = m.wire('traps', execute.valid.and(control.trap.ne('None').or(misaligned)));
    const cause = domain.reg('cause', Trap, 'None');
    m.if(traps, () => cause.assign(mux(control.trap.is('None'), 'Misaligned', control.trap)));
    execute.flushIf(traps);
    fetch.stallIf(cause.ne('None'));
    io.trap.assign(cause);
    io.halted.assign(cause.ne('None').and(writeback.valid.not()));

    // Control hazards: fetch runs straight on, so a jump or a trap drops the two instructions behind it.
    const redirects = m.wire('redirects', execute.fires.and(jumps));
    m.if(redirects, () => counter.assign(computed.and(0xffff_fffc))).elseIf(fetch.fires, () =>
      counter.assign(counter.add(4)),
    );
    for (const stage of [fetch, decode]) stage.flushIf(redirects.or(traps));
    return io;
  },
  { doc: 'An RV32I core with five stages. It starts at address 0, and halts on any trap.' },
);
