/** A public export is supported permanently. Add new names to `exports.json`, and never remove one. */
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import promised from './exports.json';

/** The names of values and of types, from the text of an entry, which holds nothing but re-exports. */
function exportsOf(url) {
  const text = readFileSync(url, 'utf8');
  const listed = [...text.matchAll(/^export (?:type )?\{([^}]*)\}/gm)].flatMap(([, names]) =>
    names.match(/\w+(?=\s*(,|$))/g),
  );
  const namespaces = [...text.matchAll(/^export (?:type )?\* as (\w+)/gm)].map(([, name]) => name);
  const whole = [...text.matchAll(/^export \* from '(.+)\.js'/gm)].flatMap(([, path]) =>
    exportsOf(new URL(`${path}.ts`, url)),
  );
  return [...listed, ...namespaces, ...whole].sort();
}

test.each(Object.keys(promised))('%s exports just what is promised', async (entry) => {
  const url = new URL(`../${entry}`, import.meta.url);
  const names = exportsOf(url);
  expect(names).toEqual(promised[entry]);
  expect(names).toEqual(expect.arrayContaining(Object.keys(await import(url.pathname))));
});
