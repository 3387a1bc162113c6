import { describe, expect, it } from 'vitest';
import { filesWith, testProbes } from './probes.js';
import { brief, errorsOf, warningsOf } from './reading.js';

describe('code for simulation', () => {
  testProbes({
    'immediate and deferred assertions': {
      body: `
        always_comb begin
          y = a; assert (a != 0) else $error("zero"); named: assume #0 (b != 0); cover final (a == b);
          if (b[0]) assert (a != 2); else y = b;
        end`,
      y: [0x92, 0xa5, 0x40],
    },
    'properties and sequences': {
      body: `
        logic clk, rst;
        default clocking @(posedge clk); endclocking
        default disable iff (rst);
        sequence pulse(s); s ##[1:3] !s [*2]; endsequence
        property follows(p, q); int n; (p, n = 0) |=> q s_until_with $past(p, 2); endproperty : follows
        check: assert property (follows(a[0], b[0])) else begin $error("%m"); end
        cover property (@(posedge clk) pulse(a[1]) within b[0] [->1]);
        restrict property (a != 0);
        assign y = a;`,
      y: [0x3c, 0xa5, 0xd2],
    },
    classes: {
      outside: `
        package p;
          typedef class item;
          virtual class base #(type T = int); pure virtual function T get(); endclass
          class item extends base;
            rand int n; constraint small_n {n inside {[0:3]};} extern function new();
            virtual function int get(); return n; endfunction
          endclass
          function item::new(); n = 0; endfunction
          localparam K = 3;
        endpackage`,
      body: `
        class helper; int q [$]; task run(); fork #1 q.push_back(1); join_none endtask endclass
        assign y = a + p::K;`,
      y: [0x3f, 0xa8, 0xd5],
    },
    'a program and a bench outside the hierarchy': {
      outside: `
        program stimulus(output logic o); initial begin o = 0; #5 o = 1; end endprogram
        module bench;
          string s; int q [$]; int by_name [string]; event done; mailbox #(int) box = new();
          initial begin
            q = {}; q = {q, 1}; q = q.find(v) with (v > 0); -> done; wait (done.triggered);
            randcase 1: s = "p"; 2: s = "q"; endcase
            if (!std::randomize(s) with {s != "";}) $finish;
          end
        endmodule`,
      body: 'assign y = a;',
      y: [0x3c, 0xa5, 0xd2],
    },
    'a covergroup and its instance': {
      body: `
        covergroup values @(a); coverpoint a {bins low = {[0:3]}; bins step = (1 => 2);} cross a, b; endgroup
        values seen = new();
        assign y = a;`,
      y: [0x3c, 0xa5, 0xd2],
    },
    'a covergroup that a process samples': {
      body: `
        covergroup values; coverpoint a; endgroup
        values seen;
        initial seen = new();
        always_comb begin y = a; seen.sample(); end`,
      y: [0x3c, 0xa5, 0xd2],
    },
    bind: {
      outside: `
        module watcher(input [7:0] a); always_comb assert (a != 0); endmodule
        module child(input [7:0] a, output [31:0] y); assign y = a; endmodule
        bind child watcher w(.*);`,
      body: 'child u(.*); bind u watcher again(.a(a));',
      y: [0x3c, 0xa5, 0xd2],
    },
    'a checker and its instance': {
      outside: 'checker never_zero(logic [7:0] v); assert final (v != 0); endchecker',
      body: 'never_zero c(a); assign y = a;',
      y: [0x3c, 0xa5, 0xd2],
    },
    'DPI imports and exports': {
      body: `
        import "DPI-C" context function int model(input int v);
        import "DPI-C" pure c_name = function void note(string s);
        export "DPI-C" function peek;
        function int peek(); return a; endfunction
        always_comb begin y = a; assert (model(a) == a); end`,
      y: [0x3c, 0xa5, 0xd2],
    },
    'a let that only an assertion uses': {
      body: `
        let valid(v) = v != 0;
        always_comb begin y = a; assert (valid(a)); end`,
      y: [0x3c, 0xa5, 0xd2],
    },
    'prints with strings and enum names': {
      body: `
        typedef enum logic {A, B} e_t; e_t e; assign e = e_t'(a[0]);
        function automatic string describe(e_t v); return $sformatf("%s", v.name()); endfunction
        always_comb begin y = e; if (a == 0) $display("%s at %t", describe(e), $time); end
        final $display("done");`,
      y: [0, 1, 0],
    },
    'a string variable that only prints use': {
      body: `
        string label;
        always_comb begin y = a; label = $sformatf("%0d", a); if (a == 0) $display(label); end`,
      y: [0x3c, 0xa5, 0xd2],
    },
    'time units, and an $error in a branch that is not taken': {
      body: `
        timeunit 1ns; timeprecision 1ps;
        if ($bits(a) != 8) $error("wrong width"); else $info("fine");
        assign y = a;`,
      y: [0x3c, 0xa5, 0xd2],
    },
  });
});

describe('what is left out', () => {
  it.each([
    ['a covergroup', 'covergroup values; coverpoint a; endgroup values seen; initial seen = new();'],
    ['a checker', 'checker c(logic v); endchecker c u(a[0]);'],
    ['a string variable', 'string label; always_comb label = "idle";'],
  ])('warns of %s', (what, body) => {
    const messages = warningsOf(filesWith(`${body} assign y = a;`)).map(({ message }) => message);
    expect(messages).toEqual([`${what} is left out of the design`]);
  });

  it.each([
    ['the DPI import `model`', 'import "DPI-C" function int model(int v); assign y = model(a);'],
    ['the class `item`', 'class item; int n; endclass item i; assign y = i.n;'],
    ['the `let` declaration `twice`', 'let twice(v) = 2 * v; assign y = twice(a);'],
    ['the type `string`', 'string s; always_comb begin s = "p"; y = s == "p"; end'],
    ['a comparison of types', 'assign y = type(a) == type(b);'],
    ['an assignment inside the target of `+=`', 'always_comb begin automatic int i = 0; y = 0; y[i++] += a[0]; end'],
  ])('refuses hardware that needs %s', (construct, body) => {
    const [{ code, message }] = errorsOf(filesWith(body));
    expect(code).toBe('unsupported');
    expect(message).toContain(construct);
  });
});

describe('messages during elaboration', () => {
  it('stops at an $error in a branch that is taken, with its values', () => {
    const body = 'localparam W = 12;\nif (W > 8) $error("W is %0d, or %h", W, 8\'(W));';
    expect(errorsOf(filesWith(body)).map(brief)).toEqual(['elaboration 4:12 W is 12, or c']);
  });

  it('stops at a $fatal, and goes on after a $warning', () => {
    expect(errorsOf(filesWith('$fatal(1, "stop");')).map(brief)).toEqual(['elaboration 3:1 stop']);
    expect(warningsOf(filesWith('$warning("slow"); assign y = a;')).map(brief)).toEqual([
      'elaboration-warning 3:1 slow',
    ]);
  });
});
