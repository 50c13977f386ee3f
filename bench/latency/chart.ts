import { figure } from '../table.js';
import { CONTENDERS, type Comparison, type Contender, spreadOf } from './figures.js';

const [TOP, BAR_WIDTH, ROW_HEIGHT, GROUP_HEIGHT] = [50, 150, 20, 74];
const COLOURS: Record<Contender, string> = { flatarena: '#1a8f5c', 'typed arrays': '#4a76b8', 'plain JS': '#c9622f' };
/** `rank` is the index in a run's times. */
const PANELS = [
  { title: 'median', rank: 0, left: 215 },
  { title: '99.9th percentile', rank: 2, left: 440 },
];
const COLLECTIONS_LEFT = 675;

const text = (x: number, y: number, words: string): string => `<text x="${x}" y="${y}">${words}</text>`;

function drawGroup({ name, runs }: Comparison, top: number): string[] {
  const labels = CONTENDERS.flatMap((contender, row) => [
    text(130, top + row * ROW_HEIGHT + 13, contender),
    text(COLLECTIONS_LEFT, top + row * ROW_HEIGHT + 13, figure(spreadOf(runs[contender], (run) => run.collections)[1])),
  ]);
  const bars = PANELS.flatMap(({ left, rank }) => {
    const times = CONTENDERS.map((contender) => spreadOf(runs[contender], (run) => run.times[rank])[1]);
    return times.map((time, row) => {
      const width = Math.ceil((time / Math.max(...times)) * BAR_WIDTH);
      const y = top + row * ROW_HEIGHT;
      const bar = `<rect x="${left}" y="${y}" width="${width}" height="17" fill="${COLOURS[CONTENDERS[row]]}"/>`;
      return bar + text(left + width + 6, y + 13, `${figure(time)} µs`);
    });
  });
  return [text(12, top + ROW_HEIGHT + 13, name), ...labels, ...bars];
}

/** For each workload, bars of the median and of the 99.9th percentile, from the middle run. */
export function drawChart(comparisons: readonly Comparison[]): string {
  const height = TOP + comparisons.length * GROUP_HEIGHT;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="760" height="${height}" font-family="sans-serif" font-size="13" fill="#222">`,
    '<title>The time of a step in four workloads</title>',
    '<rect width="100%" height="100%" fill="#fff"/>',
    text(12, 18, 'The time of a step. Shorter is better, and each three bars have their own scale.'),
    `<g font-weight="bold">${PANELS.map(({ left, title }) => text(left, 40, title)).join('')}${text(COLLECTIONS_LEFT, 40, 'collections')}</g>`,
    ...comparisons.flatMap((comparison, index) => drawGroup(comparison, TOP + index * GROUP_HEIGHT)),
    '</svg>\n',
  ].join('\n');
}
