/** What the reader refuses to exceed. Each lies well above real designs, and ends an endless input within seconds. */
export const readerLimits = Object.freeze({
  /** Macros inside each other. */
  macroDepth: 256,
  /** Tokens that macros give, in all. */
  macroTokens: 2 ** 22,
  /** Files that include each other. */
  includeDepth: 64,
  /** Characters of included files, in all. Each `` `include `` counts for at least 1,024. */
  includedText: 2 ** 26,
  /** Brackets and statements inside each other. A chain of operators, of `?:` or of `else if` is one level. */
  nesting: 500,
  /** Instances inside each other, and calls of functions inside each other. */
  depth: 256,
  /** Generate blocks, instances and elements of arrays of instances, in all. */
  scopes: 2 ** 18,
  /** Modules, counting each set of parameters. */
  modules: 2 ** 14,
  /** Turns of loops and calls of functions in one process or constant. */
  steps: 2 ** 21,
  /** Assignments and operators that the loops of one process unroll to. */
  unrolled: 2 ** 20,
  /** Elements of an array that is no memory. */
  elements: 2 ** 18,
});
