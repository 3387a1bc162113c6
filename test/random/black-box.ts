/** The one black box of the random designs, `y = ~a + STEP` at any width, with a model for each simulator. */
import { type ModelFactory, RtlNetlist, uint } from '../../index.js';

export function blackBox(width: number): RtlNetlist {
  const m = new RtlNetlist('rtlc_box', { blackBox: true });
  const attributes = { single_bit_vector: true };
  m.input('a', uint(width), { attributes });
  m.output('y', uint(width), { attributes });
  return m;
}

const rtlc_box: ModelFactory = ({ parameters }) => ({
  outputs: ({ a }) => ({ y: BigInt.asUintN(Number(parameters.W), ~a + BigInt(parameters.STEP)) }),
});

export const models = {
  simulator: { rtlc_box },
  verilog: `module rtlc_box #(parameter W = 4, STEP = 0) (input [W-1:0] a, output [W-1:0] y);
  assign y = ~a + STEP;
endmodule`,
  vhdl: `library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;
entity rtlc_box is
  generic (W : integer := 4; STEP : integer := 0);
  port (a : in std_logic_vector(W - 1 downto 0); y : out std_logic_vector(W - 1 downto 0));
end;
architecture model of rtlc_box is begin
  y <= std_logic_vector(unsigned(not a) + STEP);
end;`,
};
