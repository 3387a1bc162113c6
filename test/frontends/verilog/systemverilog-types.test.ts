import { describe } from 'vitest';
import { testProbes } from './probes.js';

describe('casts', () => {
  testProbes({
    'a width cast keeps the carry': {
      body: "assign y = {9'(a + b), 4'(a), 12'(a << 4)};",
      y: [0xcec3c0, 0x1105a50, 0x1122d20],
    },
    'a width cast keeps the sign': {
      body: "assign y = 4'(signed'(a)) + 12'(signed'(b));",
      y: [0xffffff8e, 0x70, 0x42],
    },
    'a cast hides its operand from the context': {
      body: "assign y = 8'(a + b) + unsigned'(~a);",
      y: [0x191, 0x6a, 0x3f],
    },
    'a width from a parameter or an expression': {
      body: "localparam W = 3; assign y = {W'(a), (W + 7)'(b), $bits(a)'(1)};",
      y: [0x109201, 0x146b01, 0x84001],
    },
    'casts to integer types': {
      body: "assign y = int'(byte'(a)) ^ shortint'({b, a});",
      y: [0xffff9200, 0xffff9400, 0xffffbf00],
    },
    'a cast of a fill': {
      body: "assign y = {5'('1), 3'('0), byte'('1)};",
      y: [0xf8ff, 0xf8ff, 0xf8ff],
    },
    'a cast of a real rounds': {
      body: "assign y = {8'(int'(2.5)), 8'(int'(-2.5)), 8'(int'(real'(7) / 2))};",
      y: [0x3fd04, 0x3fd04, 0x3fd04],
    },
    'casts between packed and unpacked types': {
      body: `
        typedef logic [3:0] n_t [4]; typedef logic [15:0] w_t;
        n_t n; assign n = n_t'({a, b}); assign y = {n[0], n[3], w_t'(n)};`,
      y: [0x323c92, 0xaba56b, 0xd0d240],
    },
    'a const cast': {
      body: "assign y = const'(a + b);",
      y: [0xce, 0x110, 0x112],
    },
    'a cast to the type of a signal': {
      body: "logic signed [3:0] n; assign n = 0; assign y = type(n)'(a);",
      y: [0xfffffffc, 5, 2],
    },
  });
});

describe('type parameters', () => {
  testProbes({
    'a default and an override': {
      outside: `
        module child #(parameter type T = logic [3:0]) (input T i, output logic [15:0] o);
          assign o = i;
        endmodule`,
      body: 'child u(a[3:0], y[15:0]); child #(.T(byte)) v(a, y[31:16]);',
      y: [0x3c000c, 0xffa50005, 0xffd20002],
    },
    'a struct, passed down two levels': {
      outside: `
        module leaf #(type T = logic) (input T i, output T o); always_comb begin o = i; o.p = i.q; end endmodule
        module child #(type T = logic, localparam type U = T [1:0]) (input U i, output U o);
          for (genvar k = 0; k < 2; k++) leaf #(T) u(i[k], o[1-k]);
        endmodule`,
      body: `
        typedef struct packed {logic [3:0] p, q;} s_t;
        child #(s_t) u({a, b}, y[15:0]); assign y[31:16] = 0;`,
      y: [0x22cc, 0xbb55, 0x22],
    },
    'a value whose type is a parameter': {
      outside: "module child #(type T = int, T V = '1) (output logic [15:0] o); assign o = 16'(V); endmodule",
      body: "child #(.T(logic [4:0])) u(y[15:0]); child #(logic signed [3:0], 4'h9) v(y[31:16]);",
      y: [0xfff9001f, 0xfff9001f, 0xfff9001f],
    },
    'the type of an expression': {
      body: "var type(a + 10'd0) v; assign v = a + b; assign y = {v, 8'($bits(v))};",
      y: [0xce0a, 0x1100a, 0x1120a],
    },
    'a string and an array as parameters': {
      outside: `
        module child #(parameter string MODE = "add", int N = 1, int K [N] = '{0}) (input [7:0] i, output [15:0] o);
          if (MODE == "add") assign o = i + K[0]; else assign o = i * K[N-1];
        endmodule`,
      body: 'child u(a, y[15:0]); localparam int K [2] = \'{4, 3}; child #("multiply", 2, K) v(a, y[31:16]);',
      y: [0xb4003c, 0x1ef00a5, 0x27600d2],
    },
  });
});

describe('two-state types', () => {
  testProbes({
    'widths and signs': {
      body: `
        byte p; shortint unsigned q; longint r;
        assign p = a; assign q = p; assign r = p; assign y = {r[63:56], q, 8'(p >>> 2)};`,
      y: [0x3c0f, 0xffffa5e9, 0xffffd2f4],
    },
    'a start at zero': {
      body: `
        function automatic int f(logic [7:0] v);
          int sum; bit [3:0] n; sum += v; n--; return sum + n;
        endfunction
        assign y = f(a);`,
      y: [0x4b, 0xb4, 0xe1],
    },
    'x and z become zero': {
      body: "bit [3:0] p; int q; assign p = 4'b1xz1; assign q = 'x; assign y = {p, q[3:0]};",
      y: [0x90, 0x90, 0x90],
    },
    'a read past the end gives zero': {
      body: "bit [7:0] m [3]; assign m = '{a, b, 8'd1}; assign y = m[{1'b1, a[7]}];",
      y: [1, 0, 0],
    },
    'signed division': {
      body: "int p, q; assign p = byte'(a); assign q = -7; assign y = {16'(p / q), 16'(p % q)};",
      y: [0xfff80004, 0xd0000, 0x6fffc],
    },
  });
});

describe('queries', () => {
  testProbes({
    $bits: {
      body: `
        typedef struct {logic [2:0] p; byte q [2];} s_t; logic [4:0] m [3][2];
        assign y = {8'($bits(s_t)), 8'($bits(m)), 8'($bits(m[0])), 8'($bits({a, 1'b0} + b))};`,
      y: [0x131e0a09, 0x131e0a09, 0x131e0a09],
    },
    '$size and the bounds of each dimension': {
      body: `
        logic [5:2][0:2] m [1:7];
        assign y = {4'($size(m)), 4'($size(m, 2)), 4'($left(m, 2)), 4'($right(m, 3)),
          4'($low(m)), 4'($high(m[1])), 4'($increment(m)), 4'($increment(m, 2))};`,
      y: [0x745215f1, 0x745215f1, 0x745215f1],
    },
    $dimensions: {
      body: `
        logic [5:2][0:2] m [7][2]; int n;
        assign y = {4'($dimensions(m)), 4'($unpacked_dimensions(m)), 4'($dimensions(n)), 8'($size(n))};`,
      y: [0x42120, 0x42120, 0x42120],
    },
    '$clog2 of constants': {
      body: "assign y = {8'($clog2(0)), 8'($clog2(1)), 8'($clog2(17)), 8'($clog2(65'h1_0000_0000_0000_0000))};",
      y: [0x540, 0x540, 0x540],
    },
    '$clog2 of a signal': {
      body: 'assign y = $clog2(a);',
      y: [6, 8, 8],
    },
    '$countones and its kin': {
      body: "assign y = {8'($countones({a, b})), 8'($countbits(a, 1'b0)), $onehot(b), $onehot0(a & b), $isunknown(a)};",
      y: [0x3822, 0x4820, 0x2826],
    },
  });
});
