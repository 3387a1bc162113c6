/** Logic that shares a mux with a latch, which Yosys's own inference of latches gets wrong. */
import { test } from 'vitest';
import { expectAgreement } from '../support/differential.js';
import { expectSameAsOriginals, readBy, readersAndNative, readText } from './support.js';

const bodies = {
  'read in its own block': 'reg [1:0] w; always @* begin if (we) w = d; y = w + 1; end',
  'read after a case': 'reg [1:0] w; always @* begin case ({we, oe}) 2: w = d; 3: w[0] = ~d[1]; endcase y = ~w; end',
  'fed by a mux of itself': 'reg [1:0] w; always @* begin y = oe ? w : d; if (we) w = y; end',
  'fed by a continuous mux': 'reg [1:0] w; wire [1:0] p = oe ? w : d; always @* if (we) w = p; always @* y = p;',
  'behind a bus':
    "reg [1:0] w; wire [1:0] p = oe ? ~d : 2'bz; assign p = oe ? 2'bz : d; always @* if (we) w = p; always @* y = p ^ w;",
};

const steps = [
  { oe: 0 },
  { d: 1 },
  { we: 1 },
  { we: 0 },
  { d: 2 },
  { oe: 1 },
  { we: 1 },
  { d: 3 },
  { we: 0 },
  { d: 0 },
  { oe: 0 },
  { we: 1 },
];

test.each(readersAndNative)('a latch and its neighbours keep their behaviour, read by %s', async (reader) => {
  const originals = [];
  for (const [name, body] of Object.entries(bodies)) {
    const source = `module held(input we, input oe, input [1:0] d, output reg [1:0] y); ${body} endmodule`;
    const netlist = await readText('held.v', source, readBy(reader));
    originals.push({ name, netlist, source, top: 'held', vectors: steps.map((set) => ({ set })), warmUp: 2 });
  }
  await expectSameAsOriginals(originals);
  await expectAgreement(originals);
});
