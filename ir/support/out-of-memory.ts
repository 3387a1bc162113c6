/** Explains why WebAssembly got no memory. The simulator and the bundled Yosys both run on it. */

/** Whether an error says that the runtime could not allocate memory. It may come from another thread. */
export function isOutOfMemory(error: unknown): boolean {
  return /out of memory|could not allocate|allocation failed|unable to grow|bad_alloc/i.test(String(error));
}

export const memoryCause =
  'WebAssembly reserves about 10 GiB of address space for each instance, which a cap on virtual memory (`ulimit -v`) may not allow';

export const memoryRemedy = 'raise the cap, or set `NODE_OPTIONS=--disable-wasm-trap-handler` to reserve less';
