/** In a file of its own, because the command's bundle cannot `import()` and gets a stand-in for it. */
export function importPackage<T>(name: string): Promise<T> {
  return import(name);
}
