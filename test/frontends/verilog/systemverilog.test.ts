import { describe } from 'vitest';
import { testProbes } from './probes.js';

describe('packages', () => {
  testProbes({
    'names by path, by import and by wildcard': {
      outside: `
        package p;
          localparam K = 3; localparam L = 5; typedef logic [11:0] t; function automatic t twice(t v);
          return v * 2; endfunction
        endpackage`,
      body: `
        import p::K; import p::*;
        assign y = {p::twice(t'(a)), 4'(K), 4'(L)};`,
      y: [0x7835, 0x14a35, 0x1a435],
    },
    'a local name before a wildcard import': {
      outside: 'package p; localparam K = 3; endpackage',
      body: `
        import p::*; localparam K = 9;
        assign y = a + K + (p::K << 16);`,
      y: [0x30045, 0x300ae, 0x300db],
    },
    'an import that a package does not pass on': {
      outside: `
        package c; localparam K = 1; endpackage
        package p; import c::*; localparam P = K; endpackage
        package q; localparam K = 2; endpackage`,
      body: `
        import p::*; import q::*;
        assign y = {a, 4'(P), 4'(K)};`,
      y: [0x3c12, 0xa512, 0xd212],
    },
    'an import that a package keeps to itself hides no outer name': {
      outside: `
        package c; localparam K = 1; endpackage
        package p; import c::*; localparam P = K; endpackage`,
      body: `
        localparam K = 7;
        if (1) begin : g import p::*; assign y = {a, 4'(P), 4'(K)}; end`,
      y: [0x3c17, 0xa517, 0xd217],
    },
    'an export': {
      outside: `
        package c; localparam K = 6; endpackage
        package p; import c::K; export c::K; endpackage`,
      body: `
        import p::*;
        assign y = a * K;`,
      y: [0x168, 0x3de, 0x4ec],
    },
    'an export of all imports': {
      outside: `
        package c; localparam K = 6; endpackage
        package p; import c::*; export *::*; localparam L = K; endpackage`,
      body: `
        import p::*;
        assign y = a * K;`,
      y: [0x168, 0x3de, 0x4ec],
    },
    'an import in a header and in a function': {
      outside: `
        package p; localparam W = 5; typedef logic [W-1:0] t; endpackage
        module child import p::*; #(N = W + 1) (input t i, output logic [N-1:0] o); assign o = ~i; endmodule`,
      body: `
        function automatic int f(); import p::W; return W; endfunction
        child u(a[4:0], y[5:0]); assign y[31:6] = 26'(f());`,
      y: [0x163, 0x17a, 0x16d],
    },
    'declarations outside any module': {
      outside: 'typedef logic [5:0] unit_t; localparam UNIT_K = 4;',
      body: `
        localparam UNIT_K = 1;
        assign y = {unit_t'(a), 4'($unit::UNIT_K), 4'(UNIT_K)};`,
      y: [0x3c41, 0x2541, 0x1241],
    },
    'a table that a function of a package computes': {
      outside: `
        package p;
          typedef logic [7:0] table_t [4];
          function automatic table_t squares();
            table_t t; foreach (t[i]) t[i] = 8'(i * i + 1); return t;
          endfunction
          localparam table_t T = squares();
        endpackage`,
      body: 'assign y = {p::T[a[1:0]], p::T[3]};',
      y: [0x10a, 0x20a, 0x50a],
    },
  });
});

describe('enums', () => {
  testProbes({
    'values that count on from a given one': {
      body: `
        typedef enum logic [3:0] {A, B = 5, C, D = C + 3, E} e_t;
        assign y = {A, B, C, D, E};`,
      y: [0x569a, 0x569a, 0x569a],
    },
    'ranges of names': {
      body: `
        typedef enum logic [3:0] {S[2], T[5:3] = 7, U} e_t;
        assign y = {S0, S1, T5, T4, T3, U};`,
      y: [0x1789a, 0x1789a, 0x1789a],
    },
    'first, last and num': {
      body: `
        enum logic [3:0] {A = 2, B = 9, C = 4} e;
        assign e = B; assign y = {e.first(), e.last, 8'(e.num())};`,
      y: [0x2403, 0x2403, 0x2403],
    },
    'next and prev, which wrap': {
      body: `
        typedef enum logic [3:0] {A = 2, B = 9, C = 4} e_t;
        e_t e; assign e = a[7] ? C : a[0] ? B : A;
        assign y = {e.next(), e.prev(), e.next(2)};`,
      y: [0x944, 0x299, 0x299],
    },
    'a signed base type': {
      body: `
        typedef enum byte {M = -2, N, O} e_t;
        e_t e; assign e = a[0] ? M : N; assign y = e;`,
      y: [0xffffffff, 0xfffffffe, 0xffffffff],
    },
    'the default base type': {
      body: `
        typedef enum {M = -1, N} e_t;
        assign y = {M < N, 8'($bits(e_t))};`,
      y: [0x120, 0x120, 0x120],
    },
    'a cast to an enum, and a case over it': {
      body: `
        typedef enum logic [1:0] {A, B, C, D} e_t;
        always_comb unique case (e_t'(a)) A: y = 1; B: y = 2; C, D: y = 3; endcase`,
      y: [1, 2, 3],
    },
    'a packed array of enums': {
      body: `
        typedef enum logic [1:0] {A, B, C} e_t;
        e_t [2:0] v; assign v = '{C, A, B}; assign y = {v, v[a[0]], v[2][1]};`,
      y: [0x10b, 0x109, 0x10b],
    },
    'a walk over the members': {
      body: `
        typedef enum logic [3:0] {A = 2, B = 9, C = 4} e_t;
        always_comb begin
          automatic e_t e = e.first(); y = a;
          repeat (e.num()) begin y = {y[27:0], e}; e = e.next(); end
        end`,
      y: [0x3c294, 0xa5294, 0xd2294],
    },
  });
});

describe('structs and unions', () => {
  testProbes({
    'the members of a packed struct': {
      body: `
        struct packed {logic [2:0] hi; logic signed [4:0] mid; logic [7:0] lo;} s;
        assign s = {a, b}; assign y = {16'(s.mid), s.lo, 5'd0, s.hi};`,
      y: [0xfffc9201, 0x56b05, 0xfff24006],
    },
    'a signed packed struct': {
      body: `
        struct packed signed {logic [3:0] hi, lo;} s;
        assign s = a; assign y = s;`,
      y: [0x3c, 0xffffffa5, 0xffffffd2],
    },
    'a select of a packed struct': {
      body: `
        struct packed {logic [0:3] hi; logic [7:4] lo;} s;
        assign s = a; assign y = {s[5:2], s.hi[0:1], s.lo[5:4], s[b[2:0]], s.hi[b[1:0]]};`,
      y: [0x3c3, 0x264, 0x139],
    },
    'nested structs in an array, written at an index': {
      body: `
        typedef struct packed {logic [1:0][2:0] v; logic [1:0] t;} in_t;
        struct packed {in_t [1:0] e; logic [3:0] z;} s;
        always_comb begin s = '0; s.e[a[0]].v[a[1]] = b[2:0]; s.e[!a[0]].t = 2'd3; s.z++; end
        assign y = s;`,
      y: [0x3081, 0xc031, 0x3001],
    },
    'an unpacked struct': {
      body: `
        typedef struct {logic [7:0] v [2]; byte n;} s_t;
        s_t s, t;
        always_comb begin s.v[0] = a; s.v[1] = b; s.n = -3; t = s; y = {t.v[a[0]], 16'(t.n)}; end`,
      y: [0x3cfffd, 0x6bfffd, 0xd2fffd],
    },
    'members that different assignments drive': {
      body: `
        struct packed {logic [7:0] p, q, r;} s;
        assign s.p = a; assign s.q = s.p + b; assign s.r = ~s.q; assign y = s;`,
      y: [0x3cce31, 0xa510ef, 0xd212ed],
    },
    'a packed union': {
      body: `
        union packed {logic [15:0] w; logic [1:0][7:0] h; struct packed {logic [3:0] t; logic [11:0] r;} s;} u;
        always_comb begin u.w = {a, b}; u.s.t = ~u.s.t; y = {u.h[1], u.s.r}; end`,
      y: [0xccc92, 0x5556b, 0x22240],
    },
    'a struct as a parameter': {
      outside: `
        package p; typedef struct packed {int unsigned w; bit invert;} cfg_t; endpackage
        module child #(p::cfg_t C = '{w: 2, invert: 0}) (input [7:0] i, output [7:0] o);
          logic [C.w-1:0] v; assign v = C.invert ? ~i : i; assign o = v;
        endmodule`,
      body: "child #(.C('{w: 5, invert: 1})) u(a, y[7:0]); child v(a, y[15:8]); assign y[31:16] = 0;",
      y: [3, 0x11a, 0x20d],
    },
    'a function that returns a struct': {
      body: `
        typedef struct packed {logic c; logic [7:0] s;} r_t;
        function automatic r_t add(logic [7:0] l, r); add.s = l + r; add.c = add.s < l; endfunction
        r_t r; assign r = add(a, b); assign y = {r.s, r.c};`,
      y: [0x19c, 0x21, 0x25],
    },
  });
});
