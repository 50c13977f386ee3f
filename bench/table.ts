import { cpus } from 'node:os';

export function machine(): string {
  return `Node ${process.version}, ${cpus()[0].model}, ${cpus().length} cores.`;
}

/** With two significant digits, which is all that a run repeats. */
export function figure(value: number | undefined): string {
  if (value === undefined) return '';
  return value.toLocaleString('en-US', { maximumSignificantDigits: 2 });
}

export function markdownTable(head: readonly string[], rows: readonly (readonly string[])[]): string {
  const widths = head.map((_, column) => Math.max(...[head, ...rows].map((row) => row[column].length)));
  const line = (cells: readonly string[]): string =>
    `| ${cells.map((cell, i) => cell.padEnd(widths[i])).join(' | ')} |`;
  return [head, widths.map((width) => '-'.repeat(width)), ...rows].map(line).join('\n');
}
