/**
 * Logic that reads an inout sees the outside driver. Logic that reads a net which is assigned to the inout does not.
 */
import { test } from 'vitest';
import { expectAgreement } from '../support/differential.js';
import { expectSameAsOriginals, readBy, readersAndNative, readText } from './support.js';

const bodies = {
  released: "reg o; assign p = o; always @(p or a) begin o = 1'bz; y = p; end",
  sampled: "assign p = 1'bz; always @(posedge clk) y <= p;",
  driven_and_sampled: "assign p = a ? b : 1'bz; always @(posedge clk) y <= p;",
  source_read: "wire t = a ? b : 1'bz; assign p = t; always @* y = t;",
  held: "reg r = 1'bz; assign p = r; always @(posedge clk) begin if (a) r <= b ? 1'bz : 0; y <= p; end",
};

const steps = [
  { a: 0, b: 0, p: 1 },
  { p: 0 },
  { p: 'z' },
  { a: 1 },
  { a: 0 },
  { a: 1, b: 1 },
  { a: 0 },
  { p: 1 },
  { p: 0 },
  { p: 'z' },
];

test.each(readersAndNative)('an inout is apart from what is assigned to it, read by %s', async (reader) => {
  const originals = [];
  for (const [name, body] of Object.entries(bodies)) {
    const seen = name === 'source_read' ? 'y' : '~y';
    const source = `module pad (input clk, a, b, inout p, output seen); reg y; ${body} assign seen = ${seen}; endmodule`;
    const netlist = await readText('pad.v', source, readBy(reader));
    const vectors = steps.map((set) => ({ set, tick: 1, clock: 'clk' }));
    originals.push({ name, netlist, source, top: 'pad', vectors });
  }
  await expectSameAsOriginals(originals);
  await expectAgreement(originals);
});
