import { describe } from 'vitest';
import { testProbes } from './probes.js';

describe('arrays', () => {
  testProbes({
    'packed dimensions in both directions': {
      body: `
        logic [0:1][1:0][3:0] v; assign v = {a, b};
        assign y = {v[0][1], v[1], v[a[0]][b[0]], v[1][0][2:1]};`,
      y: [0xe4b1, 0x29ad9, 0x35008],
    },
    'a slice of a packed array': {
      body: `
        logic [3:0][3:0] v; assign v = {a, b};
        assign y = {v[2:1], v[a[0] +: 2], v[2'(b[0]) + 2'd1 -: 2]};`,
      y: [0xc99292, 0x565656, 0x244040],
    },
    'a copy between unpacked arrays of opposite directions': {
      body: `
        logic [7:0] p [0:2], q [3:1];
        assign p = '{a, b, 8'h77}; assign q = p; assign y = {q[1], q[2], q[3]};`,
      y: [0x77923c, 0x776ba5, 0x7740d2],
    },
    'a slice of an unpacked array': {
      body: `
        logic [3:0] p [4], q [2];
        assign p = '{a[3:0], a[7:4], b[3:0], b[7:4]}; assign q = p[1:2]; assign y = {q[0], q[1]};`,
      y: [0x32, 0xab, 0xd0],
    },
    'comparison and choice of unpacked arrays': {
      body: `
        logic [7:0] p [2], q [2], r [2];
        assign p = '{a, b}; assign q = '{8'h3c, b}; assign r = a[0] ? p : q;
        assign y = {r[0], r[1], p == q, p != q};`,
      y: [0xf24a, 0x295ad, 0xf101],
    },
    'unpacked arrays on ports': {
      outside: `
        module child(input logic [3:0] i [2:0], output logic [3:0] o [3]);
          assign o[0] = i[0]; assign o[1] = ~i[1]; assign o[2] = i[2] + 1;
        endmodule`,
      body: `
        logic [3:0] p [3], q [2:0];
        assign p = '{a[3:0], a[7:4], b[3:0]}; child u(p, q); assign y = {q[2], q[1], q[0]};`,
      y: [0x2cd, 0xb56, 0x23],
    },
    'a row of a two-dimensional array on a port': {
      outside: 'module child(input logic [3:0] i [2], output logic [3:0] o); assign o = i[0] - i[1]; endmodule',
      body: `
        logic [3:0] m [2][2]; assign m = '{'{a[3:0], a[7:4]}, '{b[3:0], b[7:4]}};
        child u(m[1], y[3:0]), v(m[0], y[7:4]); assign y[31:8] = 0;`,
      y: [0x99, 0xb5, 0x5c],
    },
    'an array as an argument and as a result': {
      body: `
        typedef logic [7:0] pair_t [2];
        function automatic pair_t swapped(pair_t p); return '{p[1], p[0]}; endfunction
        pair_t q; assign q = swapped('{a, b}); assign y = {q[0], q[1]};`,
      y: [0x923c, 0x6ba5, 0x40d2],
    },
    'reduction methods': {
      body: `
        logic [7:0] p [3]; assign p = '{a, b, 8'hf0};
        assign y = {p.sum(), p.xor(), p.and(), p.or()};`,
      y: [0xbe5e10fe, 0x3e20ff, 0x26240f2],
    },
    'braces that list the elements of an array': {
      body: 'logic [7:0] p [2]; assign p = {a, b}; assign y = {p[1], p[0]};',
      y: [0x923c, 0x6ba5, 0x40d2],
    },
    // IEEE 1800-2017, 7.4.1: an element is signed only if its own named type is.
    'an array of signed elements': {
      body: `
        typedef logic signed [3:0] n_t; n_t [1:0] v; logic signed [1:0][3:0] w;
        assign v = a; assign w = a; assign y = {8'(v[1]), 8'(w[1]), 16'(w)};`,
      y: [0x303003c, 0xfa0affa5, 0xfd0dffd2],
    },
    'negative bounds': {
      body: `
        logic [1:-2][1:0] v; logic [3:0] m [-1:0];
        assign v = a; assign m = '{b[7:4], b[3:0]}; assign y = {v[-1], v[$signed(b[1:0])], m[-1]};`,
      y: [0xc9, 0x56, 0x14],
    },
  });
});

describe('patterns', () => {
  testProbes({
    'members by name, in any order': {
      body: `
        struct packed {logic [3:0] p; logic [11:0] q; logic r;} s;
        assign s = '{r: 1'b1, q: a + b, p: b[3:0]}; assign y = s;`,
      y: [0x419d, 0x16221, 0x225],
    },
    'a default for each member': {
      body: `
        struct packed {logic [3:0] p; struct packed {logic [1:0] m, n;} q; logic [7:0] r;} s;
        assign s = '{r: a, default: 1}; assign y = s;`,
      y: [0x153c, 0x15a5, 0x15d2],
    },
    'a default for each element': {
      body: `
        logic [2:0][3:0] v; logic [7:0] w;
        assign v = '{default: a[3:0]}; assign w = '{default: b[0]}; assign y = {v, w};`,
      y: [0xccc00, 0x555ff, 0x22200],
    },
    'a default through two unpacked dimensions': {
      body: "logic [7:0] m [2][3]; assign m = '{default: a}; assign y = {m[1][2], m[0][0]};",
      y: [0x3c3c, 0xa5a5, 0xd2d2],
    },
    'elements by index': {
      body: `
        logic [3:0][3:0] v; logic [3:0] m [1:3];
        assign v = '{0: a[3:0], 2: b[3:0], default: '1}; assign m = '{3: 4'd7, default: 4'd2};
        assign y = {v, m[1], m[3]};`,
      y: [0xf2fc27, 0xfbf527, 0xf0f227],
    },
    'members by type': {
      body: `
        struct packed {byte p; shortint q; byte r;} s;
        assign s = '{byte: a, default: 5}; assign y = s;`,
      y: [0x3c00053c, 0xa50005a5, 0xd20005d2],
    },
    'a replication': {
      body: "logic [3:0][7:0] v; assign v = '{2{a, b}}; assign y = v;",
      y: [0x3c923c92, 0xa56ba56b, 0xd240d240],
    },
    'a pattern with its type': {
      body: `
        typedef struct packed {logic [3:0] p; logic [7:0] q;} s_t;
        assign y = {s_t'{p: 4'd3, q: a}, s_t'{4'd1, b}};`,
      y: [0x33c192, 0x3a516b, 0x3d2140],
    },
    'patterns in the arms of a choice': {
      body: `
        struct packed {logic [7:0] p, q;} s;
        assign s = a[0] ? '{p: a, q: 0} : '{default: b}; assign y = s;`,
      y: [0x9292, 0xa500, 0x4040],
    },
    'a pattern on a port': {
      outside: `
        package p; typedef struct packed {logic [7:0] l, r;} s_t; endpackage
        module child(input p::s_t i, output logic [31:0] o); assign o = i.l - i.r; endmodule`,
      body: "child u(.i('{r: a, l: b}), .o(y));",
      y: [0x56, 0xffffffc6, 0xffffff6e],
    },
    'a pattern as a target': {
      body: `
        logic [7:0] p [2]; logic [7:0] l, r;
        assign p = '{a, b}; always_comb '{r, l} = p; assign y = {l, r};`,
      y: [0x923c, 0x6ba5, 0x40d2],
    },
    'a table of structs': {
      body: `
        typedef struct packed {logic [3:0] k; logic [7:0] v;} row_t;
        localparam row_t T [4] = '{'{1, 10}, '{k: 2, v: 20}, '{default: 3}, '{4, 40}};
        assign y = {T[a[1:0]].v, T[b[1:0]].k, T[1]};`,
      y: [0xa3214, 0x144214, 0x31214],
    },
  });
});

describe('streaming', () => {
  testProbes({
    'bits, nibbles and bytes in reverse': {
      body: `
        logic [7:0] p, q; logic [15:0] r;
        assign p = {<<{a}}; assign q = {<<4{a}}; assign r = {<<byte{a, b}}; assign y = {p, q, r};`,
      y: [0x3cc3923c, 0xa55a6ba5, 0x4b2d40d2],
    },
    'a last block that is short': {
      body: 'logic [7:0] p; assign p = {<<3{a}}; assign y = p;',
      y: [0x9c, 0xb2, 0x4b],
    },
    // IEEE 1800-2017, 11.4.14. Verilator 5.006 fills from the right.
    'a wider target is filled from the left': {
      body: 'assign y = {>>{a, b}};',
      y: [0x3c920000, 0xa56b0000, 0xd2400000],
    },
    'a stream as a target': {
      body: 'logic [3:0] p; logic [11:0] q; always_comb {<<4{p, q}} = {a, b}; assign y = {q, p};',
      y: [0x9c32, 0x65ab, 0x42d0],
    },
    // IEEE 1800-2017, 11.4.14.3: unpacking reverses packing, so `{<<3{p}}` equals `a` afterwards.
    'a stream as a target with a short block': {
      body: 'logic [7:0] p; always_comb {<<3{p}} = a; assign y = p;',
      y: [0x39, 0x4d, 0xa6],
    },
    'a target takes the left bits of a wider value': {
      body: 'logic [3:0] p, q; always_comb {>>{p, q}} = {a, b}; assign y = {p, q};',
      y: [0x3c, 0xa5, 0xd2],
    },
    'to and from an unpacked array': {
      body: `
        logic [3:0] m [4]; logic [15:0] w;
        assign m = {>>{a, b}}; assign w = {<<4{m}}; assign y = {m[0], w};`,
      y: [0x329c3, 0xab65a, 0xd042d],
    },
    'a stream in a stream': {
      body: 'logic [15:0] w; assign w = {<<8{{<<{a, b}}}}; assign y = w;',
      y: [0x3c49, 0xa5d6, 0x4b02],
    },
  });
});
