import { defineModule, input, output, uint } from 'rtlc';
import { core } from './core.js';
import { Trap, Word } from './isa.js';

const ramAddressBits = 8;
const ramWords = 2 ** ramAddressBits;

/**
 * The core with a ROM for instructions and 1 KiB of RAM for data, each in an address space of its own. Past the program
 * the ROM reads 0, which is illegal. The RAM repeats through its space, so `-4(zero)` is its last word.
 */
export const system = defineModule(
  'rv32i',
  (m, { program }: { program: readonly number[] }) => {
    const io = m.io({
      clk: input(),
      rst: input(),
      halted: output(),
      trap: output(Trap, { doc: 'Why the core has stopped.' }),
      result: output(Word, { doc: 'What the program has stored in the last word of the RAM.' }),
      retired: output(uint(32), { doc: 'How many instructions have completed.' }),
    });
    const { clk, rst } = io;
    const domain = m.domain({ clk, syncRst: rst });
    const { ibus, dbus, retires } = m.instance('cpu', core(), { clk, rst, halted: io.halted, trap: io.trap });

    const rom = m.memory('rom', Word, program.length, { init: program });
    ibus.data.assign(rom.read(ibus.address, { clk, enable: ibus.read, name: 'rom_data' }));

    const ram = m.memory('ram', Word, ramWords, { init: new Array(ramWords).fill(0) });
    const address = m.wire('ram_address', dbus.address.resize(ramAddressBits));
    dbus.rdata.assign(ram.read(address, { clk, enable: dbus.read, name: 'ram_data' }));
    ram.write(address, dbus.wdata, { clk, enable: dbus.write, mask: dbus.mask });

    const lastWord = domain.reg('last_word', Word, 0);
    m.if(dbus.write.and(address.eq(ramWords - 1)), () => {
      for (const lane of [0, 1, 2, 3]) {
        m.if(dbus.mask.bit(lane), () => lastWord.bytes().at(lane).assign(dbus.wdata.bytes().at(lane)));
      }
    });
    io.result.assign(lastWord);

    const count = domain.reg('count', uint(32), 0);
    m.if(retires, () => count.assign(count.add(1)));
    io.retired.assign(count);
    return io;
  },
  { doc: 'An RV32I core with its program and its RAM.' },
);
