/** Builds the text of a DOT graph. Users' names appear only inside labels, escaped, and never in the ids of nodes. */
import { Writer } from '../hdl/writer.js';

const longestLabel = 80;

/** Escapes text for an HTML-like label. Graphviz expands sequences such as `\N` even in those labels. */
function escaped(text: string): string {
  const characters = [...text];
  const short = characters.length > longestLabel ? `${characters.slice(0, longestLabel).join('')}…` : text;
  const visible = short.replace(/[\p{C}\p{Zl}\p{Zp}]/gu, (each) => `\\u{${each.codePointAt(0)?.toString(16)}}`);
  return visible.replaceAll('\\', '\\\\').replace(/[&<>"\]]/g, (each) => `&#${each.charCodeAt(0)};`) || ' ';
}

/** The attribute that labels a graph, node or edge with these lines. */
export function label(...lines: readonly string[]): string {
  return `label=<${lines.map(escaped).join('<br/>')}>`;
}

export const colours = { port: '#dcecd5', state: '#d6e4f5', logic: '#f2f2f2', module: '#fbeccb' } as const;

export function filled(shape: string, colour: string): string {
  return `shape=${shape}, style=filled, fillcolor="${colour}"`;
}

export interface Row {
  readonly text: string;
  readonly indent?: number;
  readonly alignRight?: boolean;
}

export class Drawing {
  readonly #statements: string[] = [];
  #count = 0;

  /** Adds a node and returns its id. */
  node(...attributes: readonly string[]): string {
    const id = `n${this.#count++}`;
    this.#statements.push(`${id} [${attributes.join(', ')}]`);
    return id;
  }

  /** Adds a box of rows under a title. Edges can end at the port `title`, and at `r0`, `r1` and so on. */
  table(title: string, colour: string, rows: readonly Row[]): string {
    const cells = rows.map(({ text, indent = 0, alignRight }, index) => {
      const content = '&#160;&#160;&#160;'.repeat(indent) + escaped(text);
      return `\n    <tr><td port="r${index}" align="${alignRight ? 'right' : 'left'}">${content}</td></tr>`;
    });
    const head = `<tr><td port="title" bgcolor="${colour}"><b>${escaped(title)}</b></td></tr>`;
    const frame = 'border="1" cellborder="0" cellspacing="0" cellpadding="3"';
    return this.node('shape=plain', `label=<<table ${frame}>\n    ${head}${cells.join('')}</table>>`);
  }

  edge(from: string, to: string, ...attributes: readonly string[]): void {
    this.#statements.push(`${from} -> ${to}${attributes.length > 0 ? ` [${attributes.join(', ')}]` : ''}`);
  }

  /** Puts nodes alone in the first or the last rank. */
  rank(end: 'source' | 'sink', nodes: readonly string[]): void {
    if (nodes.length > 0) this.#statements.push(`{ rank=${end}; ${nodes.join('; ')} }`);
  }

  print(title: string, direction: 'LR' | 'TB'): string {
    const out = new Writer();
    out.line('digraph {');
    out.indented(() => {
      out.line(`graph [${label(title)}, labelloc=t, rankdir=${direction}, ranksep=0.7, fontname=Helvetica];`);
      out.line('node [fontname=Helvetica, fontsize=11, width=0.3, height=0.3];');
      out.line('edge [fontname=Helvetica, fontsize=10, arrowsize=0.6];');
      for (const statement of this.#statements) out.line(`${statement};`);
    });
    out.line('}');
    return out.toString();
  }
}
