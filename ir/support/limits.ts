/** Sizes that rtlc refuses to exceed. They lie well above real designs and catch runaway input early. */
export const limits = Object.freeze({
  /** Bits in one signal. */
  width: 2 ** 20,
  /** Words in one memory. */
  memoryDepth: 2 ** 26,
  /** Bits in one memory. */
  memoryBits: 2 ** 31,
  /** Levels of `if` and `switch` inside each other. An `else if` chain is one level. Passes recurse this deep. */
  nesting: 256,
  /** Bytes in one input file, after decompression. V8 holds no string much longer. */
  inputBytes: 500 * 2 ** 20,
  /** Signals in a design that is simulated or flattened, counting each instance's own. */
  flatSignals: 2 ** 23,
});
