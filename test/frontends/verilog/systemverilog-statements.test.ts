import { describe } from 'vitest';
import { testProbes } from './probes.js';

describe('unique and priority', () => {
  testProbes({
    'unique case': {
      body: 'always_comb unique case (a[1:0]) 0: y = b; 1, 2: y = ~b; 3: y = 7; endcase',
      y: [0x92, 0xffffff94, 0xffffffbf],
    },
    'priority casez takes the first match': {
      body: "always_comb priority casez (a) 8'b1???_????: y = 1; 8'b????_?1??: y = 2; default: y = 3; endcase",
      y: [2, 1, 1],
    },
    'unique case keeps an earlier value where nothing matches': {
      body: "always_comb begin y = 9; unique case (1'b1) a == 8'h3c: y = 1; a == 8'h01: y = 2; endcase end",
      y: [1, 9, 9],
    },
    'unique0 if and priority if': {
      body: `
        always_comb begin
          y = 0;
          unique0 if (a == 8'h3c) y[3:0] = 1; else if (a == 8'ha5) y[3:0] = 2;
          priority if (a[0]) y[7:4] = 1; else if (a[2]) y[7:4] = 2; else y[7:4] = 3;
        end`,
      y: [0x21, 0x12, 0x30],
    },
  });
});

describe('inside and wildcards', () => {
  testProbes({
    'values and ranges': {
      body: "assign y = {a inside {8'h3c, [8'hf0:8'hff]}, a inside {[b:8'hb0]}, !(b inside {1, 2, a})};",
      y: [5, 3, 1],
    },
    'wildcards in a set': {
      body: "assign y = {a inside {8'b1?1?_????}, a inside {8'bxxxx_11zz, 8'h01}};",
      y: [1, 2, 0],
    },
    'an array as a set': {
      body: "localparam logic [7:0] T [3] = '{8'h3c, 8'h01, 8'hff}; assign y = a inside {T};",
      y: [1, 0, 0],
    },
    'a signed range, and an empty one': {
      body: "assign y = {signed'(a) inside {[-100:5]}, a inside {[200:10]}};",
      y: [0, 2, 2],
    },
    'an open range': {
      body: "assign y = {a inside {[8'h80:$]}, a inside {[$:8'h3c]}};",
      y: [1, 2, 2],
    },
    'case inside': {
      body: "always_comb case (a) inside [0:9]: y = 1; 8'b1010_????, 8'h3c: y = 2; default: y = 3; endcase",
      y: [2, 2, 3],
    },
    '==? and !=?': {
      body: "assign y = {a ==? 8'b?0?????1, a !=? 8'hxc, a ==? b, a ==? 4'b???1};",
      y: [0, 0xc, 4],
    },
    'implication and equivalence': {
      body: 'assign y = {a[0] -> b[0], a[1] <-> b[1]};',
      y: [2, 2, 2],
    },
  });
});

describe('loops', () => {
  testProbes({
    'foreach runs from the left bound': {
      body: `
        logic [3:1] down; logic up [2:4];
        always_comb begin
          y = 0; foreach (down[i]) y = {y[27:0], 4'(i)}; foreach (up[i]) y = {y[27:0], 4'(i)};
        end`,
      y: [0x321234, 0x321234, 0x321234],
    },
    'foreach over two dimensions': {
      body: `
        logic [1:0][3:0] m [2]; assign m = '{a, b};
        always_comb begin y = 0; foreach (m[i, j]) y = {y[27:0], m[i][j] + 4'(i)}; end`,
      y: [0x3ca3, 0xa57c, 0xd251],
    },
    'foreach that skips a dimension': {
      body: `
        logic [2:0] m [5];
        always_comb begin y = a; foreach (m[, j]) y = {y[27:0], 4'(j)}; end`,
      y: [0x3c210, 0xa5210, 0xd2210],
    },
    'break on a signal': {
      body: 'always_comb begin y = 99; for (int i = 7; i >= 0; i--) if (a[i]) begin y = i; break; end end',
      y: [5, 7, 7],
    },
    'continue on a signal': {
      body: 'always_comb begin y = 0; for (int i = 0; i < 8; i++) begin if (!a[i]) continue; y = y * 3 + i; end end',
      y: [0x62, 0x28, 0x58],
    },
    'break leaves only the inner loop': {
      body: `
        always_comb begin
          y = 0;
          for (int i = 0; i < 4; i++) begin for (int j = 0; j < 4; j++) begin if (a[i + j]) break; y++;
          end y += 256; end
        end`,
      y: [0x403, 0x403, 0x404],
    },
    'break leaves all dimensions of a foreach': {
      body: `
        logic [1:0][3:0] m; assign m = a;
        always_comb begin y = 0; foreach (m[i, j]) begin if (m[i][j]) break; y++; end end`,
      y: [2, 0, 0],
    },
    'the counter after a break': {
      body: 'always_comb begin int i; for (i = 0; i < 8; i++) if (b[i]) break; y = i; end',
      y: [1, 0, 6],
    },
    'continue in a do loop': {
      body: `
        always_comb begin
          automatic int i = 0; y = 0; do begin i++; if (a[i]) continue; y += i; end while (i < 7);
        end`,
      y: [0xe, 0xe, 0xa],
    },
    'forever with a break': {
      body: 'always_comb begin automatic int i = 0; y = 0; forever begin y += a; if (++i == 3) break; end end',
      y: [0xb4, 0x1ef, 0x276],
    },
    'two counters': {
      body: 'always_comb begin y = 0; for (int i = 0, j = 7; i < j; i++, j -= 2) y[i] = a[j]; end',
      y: [6, 3, 1],
    },
    'a while loop that a signal ends early': {
      body: 'always_comb begin automatic int i = 0; while (i < 8 && !b[i]) i++; y = i; end',
      y: [1, 0, 6],
    },
  });
});

describe('functions and tasks', () => {
  testProbes({
    'return from inside a loop': {
      body: `
        function automatic int lowest(logic [7:0] v);
          for (int i = 0; i < 8; i++) if (v[i]) return i; return -1;
        endfunction
        assign y = lowest(a & b);`,
      y: [4, 0, 6],
    },
    'return from a task and a void function': {
      body: `
        task automatic t(input logic c, inout logic [31:0] v); v += 1; if (c) return; v += 16; endtask
        function automatic void f(logic c, output logic [7:0] o); o = 1; if (c) return; o = 2; endfunction
        always_comb begin y = 0; t(a[0], y); f(a[7], y[15:8]); end`,
      y: [0x211, 0x101, 0x111],
    },
    'arguments by name, and their defaults': {
      body: `
        function automatic int f(int p, int q = 5, int r = 7); return p * 256 + q * 16 + r; endfunction
        assign y = f(.r(1), .p(a)) + (f(1, , 2) << 16);`,
      y: [0x1523c51, 0x152a551, 0x152d251],
    },
    'arguments by reference': {
      body: `
        function automatic void swap(ref logic [7:0] p, q); logic [7:0] t = p; p = q; q = t; endfunction
        logic [7:0] l, r; always_comb begin l = a; r = b; swap(l, r); y = {l, r}; end`,
      y: [0x923c, 0x6ba5, 0x40d2],
    },
    'recursion to a constant depth': {
      body: `
        function automatic int ones(logic [7:0] v, int n);
          return n == 0 ? 0 : v[0] + ones(v >> 1, n - 1);
        endfunction
        assign y = ones(a, 8);`,
      y: [4, 4, 4],
    },
    'an automatic variable starts anew in each turn': {
      body: 'always_comb begin y = 0; for (int i = 0; i < 3; i++) begin automatic int t = a; t += i; y += t; end end',
      y: [0xb7, 0x1f2, 0x279],
    },
    'a result that is thrown away': {
      body: `
        function automatic int f(inout logic [31:0] v); v++; return 0; endfunction
        always_comb begin y = a; void'(f(y)); end`,
      y: [0x3d, 0xa6, 0xd3],
    },
    'assignment operators': {
      body: `
        always_comb begin
          y = a; y *= 3; y <<= 4; y -= b; y ^= 32'hff; y |= 1; y %= 1000; y >>= 1; y /= 2; y &= ~32'd2;
        end`,
      y: [0xa0, 0xc8, 0x31],
    },
    'a signed shift as an assignment': {
      body: 'byte v; always_comb begin v = a; v >>>= 2; y = v; end',
      y: [0xf, 0xffffffe9, 0xfffffff4],
    },
    'an increment in an index': {
      body: `
        logic [3:0][7:0] v;
        always_comb begin automatic int i = 0; v = 0; v[i++] = a; v[++i] = b; y = v + i; end`,
      y: [0x92003e, 0x6b00a7, 0x4000d4],
    },
  });
});
