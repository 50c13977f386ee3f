import { cpus } from 'node:os';

export function machine(): string {
  const v8 = process.versions.v8.split('.', 2).join('.');
  return `Node ${process.versions.node} (V8 ${v8}) on ${cpus()[0].model.trim()}, ${cpus().length} cores.`;
}

/** With two significant digits, which is all that a run repeats. */
export function figure(value: number): string {
  return value.toLocaleString('en-US', { maximumSignificantDigits: 2 });
}

/** In the form of the manual's tables, so that it can be pasted there. */
export function markdownTable(head: readonly string[], rows: readonly (readonly string[])[]): string {
  return [head, head.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}
