/** What the quick run leaves out. `npm test` and `npm run check` run all of it. */

/**
 * Whether a test file, given as its text, is left out whole. Such a file uses the build, starts programs by itself, or
 * mocks a module. A mock would reach other test files, because the quick run shares modules between them.
 */
export function needsFullRun(source: string): boolean {
  return /\/dist\/|\/command\.js'|'node:child_process'|\bvi\.(doMock|mock)\(/.test(source);
}

/** Tests that take too long for what they add. Each entry is a part of the name of a test or of its `describe`. */
export const slowTests: Readonly<Record<string, readonly string[]>> = {
  'test/backends/hdl/expressions.test.ts': ['however they nest'],
  'test/backends/json.test.ts': ['random designs lose nothing', 'imported designs', 'a deep expression'],
  'test/examples/rv32i.test.ts': ['each bit of a far offset', 'keeps a running checksum'],
  'test/frontends/behaviour.test.ts': ['DES example'],
  'test/frontends/input.test.ts': ['the limit counts after decompression'],
  'test/frontends/rtlc-json.test.ts': ['a damaged file'],
  'test/frontends/tristate.test.ts': ['in Verilog reaches the port'],
  'test/ir/edits.test.ts': ['grows a bit at a time'],
  'test/ir/language/parameters.test.ts': ['is not unfolded'],
  'test/lib/parts.test.ts': ['every part agrees', 'every part is written as'],
  'test/lib/streams.test.ts': ['the dual-clock FIFO loses'],
  'test/passes/extract-part-drivers.test.ts': ['a dynamic write of any width', 'long slices'],
  'test/passes/optimize/rules.test.ts': ['are caught when they are wrong', 'rest on known bits'],
  'test/passes/pipeline.test.ts': ['to a result of linear size'],
  'test/passes/unknown-index.test.ts': ['no defined bit of a', 'the pieces do the same'],
  'test/random/damaged.test.ts': ['damaged Yosys JSON', 'a damaged stimulus'],
  'test/random/found.test.ts': ['a switch on the wasm engine'],
  'test/random/random.test.ts': ['a wrong pass is caught', 'the designs have every operator'],
  'test/random/verilog/damaged.test.ts': ['damaged random modules'],
  'test/sim/wasm.test.ts': ['updates in place'],
  'test/verify/equivalence.test.ts': [
    'designs that differ only in',
    'needs ten cycles',
    'powers up unknown',
    'an x in the first design',
    'the time limit',
  ],
};

/** A test whose name has a number such as 5,000 or 100,000 is a test of size, and counts as slow without being listed. */
export function isSlow(file: string, name: string): boolean {
  return /\d,000\b/.test(name) || (slowTests[file] ?? []).some((part) => name.includes(part));
}
