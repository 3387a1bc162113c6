/**
 * Runs every code block of the listed pages, in order, in a folder of the page's own.
 *
 * - `ts` is a whole program, which is type-checked and run. `expression; // value` must equal that value, and
 *   `expression; // throws: text` must throw an error with that text.
 * - `sh` is run.
 * - `verilog`, `vhdl` and `text` are what the block before printed.
 * - `file=NAME` after the language saves a block for later ones, which must use it.
 */
import { mkdtempSync, readFileSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { format } from 'node:util';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { runTool } from './support/tools.js';

const pages = ['README.md', 'docs/language.md', 'docs/lints.md', 'docs/simulation.md', 'docs/plugins.md'];

const root = fileURLToPath(new URL('..', import.meta.url));
const { scripts } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));

/** These scripts install packages or run this test, so the test only checks that they exist. */
const unrunScripts = /^npm run (check|demo|test:quick)\b.*$/gm;
const resultComments = /^(.+); \/\/ (throws: )?(.+)$/gm;

interface Block {
  readonly line: number;
  readonly language: string;
  readonly file: string | undefined;
  readonly text: string;
}

function blocksOf(markdown: string): Block[] {
  return [...markdown.matchAll(/^( *)(`{3,}|~{3,})(.*)\n([\s\S]*?)^\1\2$/gm)].map((match) => {
    const [language, file] = match[3].split(' file=');
    const text = match[4].replace(new RegExp(`^${match[1]}`, 'gm'), '');
    return { line: markdown.slice(0, match.index).split('\n').length, language, file, text };
  });
}

async function runProgram({ line, text }: Block, folder: string): Promise<string> {
  const checked = text.replace(resultComments, (_, expression, throws, result) =>
    throws
      ? `expect(() => ${expression}).toThrow(${JSON.stringify(result)});`
      : `expect(${expression}).toEqual(${result});`,
  );
  const path = join(folder, `checked-${line}.mts`);
  writeFileSync(path, `import { expect } from 'vitest';${checked}`);
  const log = vi.spyOn(console, 'log').mockImplementation(() => {});
  const before = process.cwd();
  process.chdir(folder);
  try {
    const { assertionCalls } = expect.getState();
    await import(path);
    expect(expect.getState().assertionCalls - assertionCalls, 'results that were checked').toBe(
      text.match(resultComments)?.length ?? 0,
    );
    return log.mock.calls.map((values) => format(...values)).join('\n');
  } finally {
    process.chdir(before);
    log.mockRestore();
  }
}

function runShell({ text }: Block, folder: string): Promise<string> {
  for (const [, script] of text.matchAll(unrunScripts)) expect(scripts).toHaveProperty(script);
  return runTool('sh', ['-ec', text.replace(unrunScripts, '')], folder);
}

describe.each(pages)('%s', (page) => {
  const markdown = readFileSync(join(root, page), 'utf8');
  const blocks = blocksOf(markdown);
  const printed = new Map<Block, Promise<string>>();
  let folder: string;

  beforeAll(() => {
    folder = realpathSync(mkdtempSync(join(tmpdir(), 'rtlc-docs-')));
    for (const name of ['dist', 'examples', 'node_modules']) symlinkSync(join(root, name), join(folder, name));
    writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
    writeFileSync(
      join(folder, 'tsconfig.json'),
      JSON.stringify({ extends: join(root, 'tsconfig.json'), include: ['*.ts'] }),
    );
    for (const { line, language, file, text } of blocks) {
      if (file || language === 'ts') writeFileSync(join(folder, file ?? `line-${line}.ts`), text);
    }
  });
  afterAll(() => rmSync(folder, { recursive: true }));

  function outputOf(block: Block): Promise<string> {
    if (!printed.has(block)) printed.set(block, (block.language === 'ts' ? runProgram : runShell)(block, folder));
    return printed.get(block);
  }

  it('has no fence that is left out', () => expect(markdown.match(/```+|~~~+/g)).toHaveLength(2 * blocks.length));

  it('passes the type checker', async () => {
    expect(await runTool(process.execPath, [join(root, 'node_modules/typescript/bin/tsc'), '-p', folder])).toBe('');
  });

  it.each(blocks)('$language at line $line', async (block) => {
    const at = blocks.indexOf(block);
    if (block.file)
      expect(
        blocks
          .slice(at + 1)
          .map(({ text }) => text)
          .join(''),
      ).toContain(block.file);
    if (['ts', 'sh'].includes(block.language)) await outputOf(block);
    else {
      expect(['verilog', 'vhdl', 'text'], 'the known kinds of block').toContain(block.language);
      if (block.file) return;
      expect(['ts', 'sh'], 'the kind of the block before').toContain(blocks[at - 1]?.language);
      expect((await outputOf(blocks[at - 1])).trimEnd()).toBe(block.text.trimEnd());
    }
  });
});
