import { figure } from '../table.js';
import type { Figures } from './figures.js';

export interface Comparison {
  readonly name: string;
  readonly flatarena: Figures;
  readonly plain: Figures;
}

const [LEFT, BAR_WIDTH, GROUP_HEIGHT] = [130, 330, 62];
const CONTENDERS = [
  { key: 'flatarena', label: 'flatarena', colour: '#1a8f5c' },
  { key: 'plain', label: 'plain JS', colour: '#c9622f' },
] as const;

/** A pair of bars for each workload's p99.9, each pair to its own scale. */
export function drawChart(comparisons: readonly Comparison[]): string {
  const groups = comparisons.flatMap((comparison, index) => {
    const top = 44 + index * GROUP_HEIGHT;
    const longest = Math.max(comparison.flatarena.times[2], comparison.plain.times[2]);
    const bars = CONTENDERS.map(({ key, label, colour }, row) => {
      const { collections, times } = comparison[key];
      const width = Math.round((times[2] / longest) * BAR_WIDTH);
      const y = top + row * 23;
      return (
        `<rect x="${LEFT}" y="${y}" width="${width}" height="19" fill="${colour}"/>` +
        `<text x="${LEFT + width + 8}" y="${y + 14}">${label}: ${figure(times[2])} µs, ${collections.toLocaleString('en-US')} collections</text>`
      );
    });
    return [`<text x="12" y="${top + 26}">${comparison.name}</text>`, ...bars];
  });
  const height = 44 + comparisons.length * GROUP_HEIGHT;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="740" height="${height}" font-family="sans-serif" font-size="13" fill="#222">`,
    '<title>Tail latency of three workloads</title>',
    '<rect width="100%" height="100%" fill="#fff"/>',
    '<text x="12" y="24" font-weight="bold">The 99.9th percentile of a step. Shorter is better, and each pair has its own scale.</text>',
    ...groups,
    '</svg>\n',
  ].join('\n');
}
