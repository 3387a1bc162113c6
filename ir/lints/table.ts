/** Every lint, with its default level and what `rtlc explain` says of it. */

/** `allow` hides a lint, `warn` shows it, `deny` makes it an error, and `forbid` is a `deny` that cannot be lowered. */
export type LintLevel = 'allow' | 'warn' | 'deny' | 'forbid';

export const lintLevels: readonly LintLevel[] = ['allow', 'warn', 'deny', 'forbid'];

interface LintEntry {
  readonly level: LintLevel;
  /** The default in imported designs, where it is not `level` lowered to `warn`. */
  readonly imported?: LintLevel;
  readonly summary: string;
  /** Why it matters, and what to do. */
  readonly advice: string;
  /** Builder code that triggers the lint. */
  readonly example?: readonly string[];
}

const entries: Readonly<Record<string, LintEntry>> = {
  undriven: {
    level: 'deny',
    summary: 'An output, or a wire or register that is read, has no driver',
    advice:
      'Assign it, or in a generator give it a nopVal. Where the lint is allowed, the wire reads x. A register that is never assigned ' +
      'and has no defVal or reset is x too; by default that is only a warning.',
    example: ["m.output('y');"],
  },
  'multiple-drivers': {
    level: 'deny',
    summary: 'A later assignment always overwrites an earlier one, or two drivers conflict',
    advice:
      'Remove the first assignment, or put the second under a condition. Where the lint is allowed, the first is ' +
      'dropped. Drivers that truly conflict, such as two instances on one wire, are an error at any level.',
    example: ["const y = m.output('y');", 'y.assign(0);', "y.assign(m.input('a'));"],
  },
  latch: {
    level: 'deny',
    summary: 'Some path leaves a wire unassigned, so it keeps its old value',
    advice:
      'That needs a latch, which glitches and is hard to time. Assign the wire on every path, or give it a default: ' +
      'a nopVal, or in Verilog an assignment at the start of the block. ' +
      'If you want a latch, declare it with `m.latch`.',
    example: ["const grant = m.output('grant');", "m.if(m.input('request'), () => grant.assign(1));"],
  },
  'comb-loop': {
    level: 'deny',
    summary: 'A bit depends on itself with no register on the way',
    advice:
      'Such a loop may oscillate or hold a value. Break it with a register. The check follows paths through instances.',
    example: ["const y = m.output('y');", 'y.assign(y.not());'],
  },
  'clock-crossing': {
    level: 'warn',
    summary: 'A value passes between unrelated clocks with no synchroniser',
    advice:
      'A flip-flop that samples a changing value can go metastable. Pass a bit through `synchronizer` and words ' +
      'through `dualClockFifo`, from rtlc/lib. Any plain chain of two flip-flops will do, if no logic stands before ' +
      'it or reads its first stage. Clocks that come from one input, also through a gate or a divider, are related. ' +
      'Where a handshake keeps the value stable, allow the lint on either register.',
    example: [
      "const sent = m.sig('sent', uint(1), { clk: m.input('clk_a') });",
      "sent.assign(m.input('d'));",
      "m.output('seen', uint(1), { clk: m.input('clk_b') }).assign(sent);",
    ],
  },
  'unused-signal': {
    level: 'warn',
    // Verilog leaves unused signals behind: temporaries, and signals that are read only in branches that parameters
    // rule out.
    imported: 'allow',
    summary: 'A wire, register or memory has no effect',
    advice:
      'It reaches no output, instance or assertion, so it is removed. Often another signal was read in its place. ' +
      'If it is unused on purpose, start its name with an underscore. The attribute `keep` keeps it in the HDL. ' +
      'In imported designs it is off unless you turn it on.',
    example: ["m.wire('inverse', m.input('a').not());"],
  },
  'unused-input': {
    level: 'warn',
    summary: 'Nothing reads an input',
    advice: 'Connect it or remove it. If it is unused on purpose, start its name with an underscore.',
    example: ["m.input('enable');"],
  },
  'unreachable-branch': {
    level: 'warn',
    summary: 'A branch or case can never run',
    advice:
      'Its condition is constant, or an earlier or enclosing branch has decided it. The first match wins, so put ' +
      "narrow cases before wide ones. To choose by a parameter, use JavaScript's own `if`.",
    example: [
      "const y = m.output('y', uint(2), { nopVal: 0 });",
      "m.switch(m.input('op', uint(2)))",
      "  .case('1?', () => y.assign(1))",
      '  .case(3, () => y.assign(2));',
    ],
  },
  'constant-comparison': {
    level: 'warn',
    summary: 'A comparison has the same result for all values',
    advice: 'Often a signal is too narrow, or unsigned where it should be signed.',
    example: ["m.output('negative').assign(m.input('a', uint(8)).lt(0));"],
  },
  'unreachable-state': {
    level: 'warn',
    summary: 'No transition leads from the initial state to a state',
    advice: 'Add the missing transition, or remove the state.',
    example: [
      "const machine = stateMachine(m.domain({ clk: m.input('clk') }), 'phase', ['idle', 'busy', 'done']);",
      "machine.states({ idle: () => machine.goto('busy'), default: () => machine.goto('idle') });",
      "m.output('finished').assign(machine.is('done'));",
    ],
  },
  'missing-reset': {
    level: 'allow',
    summary: 'A register has no reset',
    advice: 'In an ASIC it starts unknown. Give it `syncRst` or `asyncRst`, and a `defVal`.',
    example: ["m.output('q', uint(1), { clk: m.input('clk') }).assign(m.input('d'));"],
  },
  'missing-docs': {
    level: 'allow',
    summary: 'A module or port has no doc',
    advice: 'Give it the option `doc`, which becomes a comment in the HDL.',
    example: ["m.output('y').assign(0);"],
  },
  'derived-clock': {
    level: 'warn',
    summary: 'In VHDL, a clock made by logic ticks a delta cycle late',
    advice: 'A register on it may see new data in simulation. Use a clock enable in place of the gated clock.',
  },
  'simulation-race': {
    level: 'warn',
    summary: 'In an HDL simulation, a clock or asynchronous reset may glitch',
    advice:
      'Its logic cannot be gathered in one process, mostly because it is spread over several modules. The same holds ' +
      'for logic that a divided clock samples. Take the clock or reset from a register, or use --flatten.',
  },
  'power-up-value': {
    level: 'warn',
    summary: 'With --no-power-up-values, a register that has no reset loses its initial value',
    advice: 'It starts unknown. Give it a reset.',
  },
  'unknown-module': {
    level: 'warn',
    summary: 'An imported design instantiates a module that is not defined',
    advice: 'It stays a black box. Add its source to the inputs, or declare it with the attribute `blackbox`.',
  },
  'dropped-logic': {
    level: 'warn',
    summary: 'Part of an imported design is left out',
    advice:
      'This is an assertion or print statement, or a word of a `$readmemh` file that does not fit. With Yosys as the reader, it can also be a loop counter that a clocked and a combinational block share.',
  },
  'unused-parameter': {
    level: 'warn',
    summary: 'The generator never reads a parameter given with -P',
    advice: 'Check its spelling.',
  },
  'implicit-net': {
    level: 'warn',
    summary: 'Verilog uses a name that is not declared, which makes it a wire of one bit',
    advice: 'Often the name is misspelt, or the wire should be wider. Declare it.',
  },
  'reversed-select': {
    level: 'warn',
    summary: 'A part-select in Verilog runs against the declared range',
    advice:
      'rtlc swaps the two bounds, as Yosys does. It does not reverse the bits. Most simulators refuse such a select.',
  },
  'synthesis-mismatch': {
    level: 'warn',
    summary: 'A simulation of the Verilog source may differ from its hardware',
    advice:
      'rtlc follows synthesis: it ignores delays, completes sensitivity lists, and trusts `full_case`, `unique` and ' +
      '`priority`. Write the code so that both agree.',
  },
  'elaboration-warning': {
    level: 'warn',
    summary: 'The Verilog calls `$warning` outside a process',
    advice: "The message is the source's own. It usually concerns the values of parameters.",
  },
  'fallback-reader': {
    level: 'warn',
    summary: "Yosys read the Verilog, because rtlc's own reader could not",
    advice:
      'Yosys misreads some valid code without a message, and keeps no structure. Rewrite the construct that the ' +
      'warning names. `--reader rtlc` turns the fallback off.',
  },
  'yosys-warning': {
    level: 'warn',
    summary: 'Yosys warned about the Verilog',
    advice: "The message is Yosys's own.",
  },
};

export const lintTable: ReadonlyMap<string, LintEntry> = new Map(Object.entries(entries));

/** The groups with fixed members. */
export const lintGroups: ReadonlyMap<string, readonly string[]> = new Map([
  ['unused', ['unused-signal', 'unused-input', 'unused-parameter', 'unreachable-branch', 'unreachable-state']],
]);

/** Stands for every lint that would otherwise warn. */
export const warningsGroup = 'warnings';

/** All that can be given a level. */
export const lintNames: readonly string[] = [...lintTable.keys(), ...lintGroups.keys(), warningsGroup];
