/**
 * `import()` is in a file of its own because the bundled command cannot use it. `scripts/build.js` replaces this file.
 */
export function importPackage<T>(name: string): Promise<T> {
  return import(name);
}
