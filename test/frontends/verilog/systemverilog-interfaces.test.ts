import { describe, expect, it } from 'vitest';
import { expectAgreement } from '../../support/differential.js';
import { filesWith, testProbes } from './probes.js';
import { errorsOf, readChecked } from './reading.js';

describe('connections', () => {
  testProbes({
    '.* and .name': {
      outside: 'module child(input logic [7:0] a, b, output logic [31:0] y); assign y = {a, ~b}; endmodule',
      body: 'child u(.a, .*);',
      y: [0x3c6d, 0xa594, 0xd2bf],
    },
    '.* with exceptions': {
      outside: `
        module child(input logic [7:0] a, b, output logic [31:0] y, output logic spare);
          assign y = a - b; assign spare = 0;
        endmodule`,
      body: "child u(.*, .b(8'd1), .spare());",
      y: [0x3b, 0xa4, 0xd1],
    },
    '.* in a generate block': {
      outside: 'module child(input logic [7:0] a, b, output logic [15:0] o); assign o = {a, b}; endmodule',
      body: `
        for (genvar i = 0; i < 2; i++) begin : g wire [7:0] b = i; wire [15:0] o; child u(.*);
        assign y[16*i +: 16] = o; end`,
      y: [0x3c013c00, 0xa501a500, 0xd201d200],
    },
    'the default value of an input': {
      outside: `
        module child(input logic [7:0] i, input logic [7:0] k = 8'h11, output logic [31:0] o);
          assign o = {i, k};
        endmodule`,
      body: 'child u(.i(a), .o(y));',
      y: [0x3c11, 0xa511, 0xd211],
    },
    'a fill on a port': {
      outside: 'module child(input logic [11:0] i, output logic [31:0] o); assign o = i; endmodule',
      body: "child u('1, y);",
      y: [0xfff, 0xfff, 0xfff],
    },
    'an array of instances on unpacked arrays': {
      outside: 'module child(input logic [7:0] i, output logic [7:0] o); assign o = i + 1; endmodule',
      body: "logic [7:0] p [2], q [1:0]; assign p = '{a, b}; child u [1:0] (p, q); assign y = {q[1], q[0]};",
      y: [0x3d93, 0xa66c, 0xd341],
    },
    'an array of instances with two dimensions': {
      outside: 'module child(input logic [3:0] i, k, output logic [3:0] o); assign o = i + k; endmodule',
      body: "child u [1:0][0:1] ({a, b}, 4'd1, y[15:0]); assign y[31:16] = 0;",
      y: [0x4da3, 0xb67c, 0xe351],
    },
  });
});

describe('interfaces', () => {
  testProbes({
    'modports in both directions': {
      outside: `
        interface bus;
          logic [7:0] ask, reply; modport host(output ask, input reply);
          modport device(input ask, output reply);
        endinterface
        module host(bus.host p, input [7:0] i, output [31:0] o); assign p.ask = i; assign o = p.reply; endmodule
        module device(bus.device p); assign p.reply = p.ask + 3; endmodule`,
      body: 'bus link(); host h(link, a, y); device d(.p(link));',
      y: [0x3f, 0xa8, 0xd5],
    },
    'a modport chosen at the instance, and a generic port': {
      outside: `
        interface bus; logic [7:0] d, q; modport m(input d, output q); endinterface
        module child(interface p); assign p.q = ~p.d; endmodule`,
      body: 'bus link(); assign link.d = a; child u(link.m); assign y = link.q;',
      y: [0xc3, 0x5a, 0x2d],
    },
    'parameters and types of an interface': {
      outside: `
        interface bus #(W = 4, type T = logic [W-1:0]); typedef logic [2*W-1:0] wide_t; T d; endinterface
        module child(bus p, output logic [15:0] o); typedef p.wide_t t; assign o = t'(~p.d) + p.W; endmodule`,
      body: `
        bus narrow(); bus #(6) wide(); assign narrow.d = a[3:0]; assign wide.d = b[5:0];
        child u(narrow, y[15:0]), v(wide, y[31:16]);`,
      y: [0xff300f7, 0xfda00fe, 0x10050101],
    },
    'ports and logic in an interface': {
      outside: `
        interface bus(input logic [7:0] i);
          logic [7:0] d, sum; assign sum = i + d; modport m(input i, sum, output d);
        endinterface
        module child(bus.m p, output logic [31:0] o); assign p.d = p.i >> 1; assign o = p.sum; endmodule`,
      body: 'bus link(a); child u(link, y);',
      y: [0x5a, 0xf7, 0x3b],
    },
    'a function and a task of an interface': {
      outside: `
        interface bus;
          logic [7:0] d, q;
          function automatic logic [7:0] plus(logic [7:0] v); return d + v; endfunction
          task automatic put(logic [7:0] v); q = v; endtask
          modport m(input d, output q, import plus, put);
        endinterface
        module child(bus.m p); always_comb p.put(p.plus(2)); endmodule`,
      body: 'bus link(); assign link.d = a; child u(link); assign y = link.q;',
      y: [0x3e, 0xa7, 0xd4],
    },
    'an interface passed down two levels': {
      outside: `
        interface bus; logic [7:0] d, q, r; endinterface
        module leaf(bus p); assign p.q = p.d + 1; endmodule
        module child(bus p); leaf u(.*); assign p.r = p.q ^ p.d; endmodule`,
      body: 'bus p(); assign p.d = a; child u(.p); assign y = {p.q, p.r};',
      y: [0x3d01, 0xa603, 0xd301],
    },
    'an array of interfaces': {
      outside: `
        interface bus; logic [7:0] d, q; modport m(input d, output q); endinterface
        module child(bus.m p [2]); for (genvar i = 0; i < 2; i++) assign p[i].q = p[1-i].d + i; endmodule`,
      body: `
        bus link [2] (); assign link[0].d = a; assign link[1].d = b; child u(link);
        assign y = {link[0].q, link[1].q};`,
      y: [0x923d, 0x6ba6, 0x40d3],
    },
    'an array of interfaces in the other direction': {
      outside: `
        interface bus; logic [7:0] d; endinterface
        module child(bus p [1:0], output logic [31:0] o); assign o = {p[1].d, p[0].d}; endmodule`,
      body: 'bus link [0:1] (); assign link[0].d = a; assign link[1].d = b; child u(link, y);',
      y: [0x3c92, 0xa56b, 0xd240],
    },
    'elements of an array of interfaces': {
      outside: `
        interface bus; logic [7:0] d; modport i(input d); modport o(output d); endinterface
        module stage(bus.i from, bus.o to); assign to.d = from.d * 3; endmodule`,
      body: `
        bus link [3] (); assign link[0].d = a; assign y = link[2].d;
        for (genvar i = 0; i < 2; i++) stage u(link[i], link[i+1]);`,
      y: [0x1c, 0xcd, 0x62],
    },
    'an array of instances on an array of interfaces': {
      outside: `
        interface bus; logic [7:0] d, q; endinterface
        module child(bus p); assign p.q = ~p.d; endmodule`,
      body: `
        bus link [2] (); assign link[0].d = a; assign link[1].d = b; child u [2] (link);
        assign y = {link[0].q, link[1].q};`,
      y: [0xc36d, 0x5a94, 0x2dbf],
    },
    'an array of interfaces with two dimensions': {
      outside: `
        interface bus; logic [7:0] d; endinterface
        module child(bus p [2], output logic [15:0] o); assign o = {p[0].d, p[1].d}; endmodule`,
      body: `
        bus link [2][2] (); child u(link[0], y[31:16]), v(link[1], y[15:0]);
        for (genvar i = 0; i < 4; i++) assign link[i / 2][i % 2].d = a + i;`,
      y: [0x3c3d3e3f, 0xa5a6a7a8, 0xd2d3d4d5],
    },
    'two modules that drive parts of one signal': {
      outside: `
        interface bus; logic [1:0][7:0] d; endinterface
        module child #(N = 0) (bus p, input [7:0] i); assign p.d[N] = i; endmodule`,
      body: 'bus link(); child #(0) u(link, a); child #(1) v(link, b); assign y = link.d;',
      y: [0x923c, 0x6ba5, 0x40d2],
    },
    'a module that drives one member of a struct and reads another': {
      outside: `
        interface bus; struct packed {logic [7:0] ask, reply;} s; endinterface
        module child(bus p); assign p.s.reply = p.s.ask + 1; endmodule`,
      body: 'bus link(); assign link.s.ask = a; child u(link); assign y = link.s;',
      y: [0x3c3d, 0xa5a6, 0xd2d3],
    },
    'elements of an unpacked signal, driven from two levels': {
      outside: `
        interface bus; logic [7:0] d [3]; endinterface
        module leaf #(N = 0) (bus p); always_comb p.d[N + 1] = p.d[N] + 1; endmodule
        module child(bus p); leaf #(0) u(p); leaf #(1) v(p); endmodule`,
      body: 'bus link(); assign link.d[0] = a; child u(link); assign y = {link.d[2], link.d[1]};',
      y: [0x3e3d, 0xa7a6, 0xd4d3],
    },
    'parts of a signal with a gap, and a write at an index': {
      outside: `
        interface bus; logic [0:2][7:0] d; endinterface
        module child(bus p, input [2:0] i);
          assign p.d[0] = ~p.d[1];
          always_comb begin p.d[2] = 0; p.d[2][i] = 1; end
        endmodule`,
      body: 'bus link(); assign link.d[1] = a; child u(link, b[2:0]); assign y = link.d;',
      y: [0xc33c04, 0x5aa508, 0x2dd201],
    },
    'an inner interface with a parameter, passed on': {
      outside: `
        interface lane #(W = 1); logic [W-1:0] d, q; endinterface
        interface bus #(W = 1); lane #(2 * W) inner [2] (); endinterface
        module leaf(lane p); assign p.q = ~p.d; endmodule
        module child(bus p); leaf u(p.inner[1]); endmodule`,
      body: 'bus #(6) link(); assign link.inner[1].d = a; child u(link); assign y = link.inner[1].q;',
      y: [0xfc3, 0xf5a, 0xf2d],
    },
    'an output expression in a modport': {
      outside: `
        interface bus;
          logic [7:0] d; modport low(output .part(d[3:0])); modport swapped(output .part({d[5:4], d[7:6]}));
        endinterface
        module child(interface p, input [3:0] i); assign p.part = i; endmodule`,
      body: 'bus link(); child u(link.low, a[3:0]), v(link.swapped, b[3:0]); assign y = link.d;',
      y: [0x8c, 0xe5, 2],
    },
    'an interface in an interface': {
      outside: `
        interface lane; logic [7:0] d; endinterface
        interface bus; lane ask(), reply(); endinterface
        module child(bus p); assign p.reply.d = ~p.ask.d; endmodule`,
      body: 'bus link(); assign link.ask.d = a; child u(link); assign y = link.reply.d;',
      y: [0xc3, 0x5a, 0x2d],
    },
    'an expression in a modport': {
      outside: `
        interface bus;
          logic [7:0] d; modport low(input .part(d[3:0])); modport high(input .part(d[7:4]));
        endinterface
        module child(interface p, output logic [15:0] o); assign o = p.part; endmodule`,
      body: 'bus link(); assign link.d = a; child u(link.low, y[15:0]), v(link.high, y[31:16]);',
      y: [0x3000c, 0xa0005, 0xd0002],
    },
  });
});

it('refuses a port for which .* finds no signal', () => {
  const child = 'module child(input [7:0] a, k, output [31:0] y); assign y = a + k; endmodule';
  const [{ message }] = errorsOf(filesWith('child u(.*);', child));
  expect(message).toBe('`.*` finds no signal for the port `k`');
});

it('keeps registers that are parts of one signal of an interface', async () => {
  const source = `
    interface bus(input clk); logic [7:0] stage [3]; endinterface
    module step #(N = 0) (bus p); always_ff @(posedge p.clk) p.stage[N + 1] <= p.stage[N] + 1; endmodule
    module top(input clk, input [7:0] a, output [7:0] y);
      bus link(clk); step #(0) u(link); step #(1) v(link);
      assign link.stage[0] = a; assign y = link.stage[2];
    endmodule`;
  const vectors = [
    { set: { a: 10 }, tick: 2, expect: { y: 12 } },
    { set: { a: 20 }, tick: 1, expect: { y: 12 } },
    { tick: 1, expect: { y: 22 } },
  ];
  await expectAgreement([{ name: 'pipeline', netlist: readChecked({ 'top.sv': source }), vectors }]);
});
