import { figure } from '../table.js';
import { COLD_STEPS, type Comparison, type Contender } from './figures.js';

const [WIDTH, MARGIN, TOP, BAR_WIDTH, ROW_HEIGHT, GROUP_GAP] = [840, 12, 82, 80, 19, 32];
const COLOURS: Readonly<Record<string, string>> = {
  flatarena: '#1f9d66',
  'typed arrays': '#5584c8',
  'pooled objects': '#9a72c4',
  'plain JS': '#d4703a',
};
const PANELS: readonly { title: string; left: number; timeOf(contender: Contender): number }[] = [
  { title: 'first step', left: 124, timeOf: ({ cold }) => cold.first },
  { title: `slowest of the first ${COLD_STEPS}`, left: 278, timeOf: ({ cold }) => cold.slowest },
  { title: 'median', left: 448, timeOf: ({ warm }) => warm.median },
  { title: '99.9th percentile', left: 602, timeOf: ({ warm }) => warm.p999 },
];
const [COLD_LEFT, WARM_LEFT] = [PANELS[0].left, PANELS[2].left];

/** It has a background of its own, since a page's theme need not be the one that the browser prefers. */
const STYLE = `text { fill: #1f2328 } .paper { fill: #fff } .bold { font-weight: bold } line { stroke: #8888 }
@media (prefers-color-scheme: dark) { text { fill: #e6edf3 } .paper { fill: #0d1117 } }`;

const text = (x: number, y: number, words: string): string => `<text x="${x}" y="${y}">${words}</text>`;
const bold = (x: number, y: number, words: string): string => `<text x="${x}" y="${y}" class="bold">${words}</text>`;
const atRight = (y: number, words: string): string =>
  `<text x="${WIDTH - MARGIN}" y="${y}" text-anchor="end">${words}</text>`;
const line = (x1: number, y1: number, x2: number, y2: number): string =>
  `<line x1="${x1}" y1="${y1}" x2="${x2}" y2="${y2}"/>`;

function drawGroup({ name, contenders }: Comparison, top: number): string[] {
  const rows = contenders.map((contender, row) => {
    const y = top + 24 + row * ROW_HEIGHT;
    const bars = PANELS.map(({ left, timeOf }) => {
      const width = Math.ceil((timeOf(contender) / Math.max(...contenders.map(timeOf))) * BAR_WIDTH);
      const bar = `<rect x="${left}" y="${y}" width="${width}" height="16" fill="${COLOURS[contender.name]}"/>`;
      return bar + text(left + width + 5, y + 13, `${figure(timeOf(contender))} µs`);
    });
    const collections = atRight(y + 13, figure(contender.warm.collections));
    return text(MARGIN + 8, y + 13, contender.name) + bars.join('') + collections;
  });
  return [line(MARGIN, top, WIDTH - MARGIN, top), bold(MARGIN, top + 17, name), ...rows];
}

/** For each workload, bars of its first steps and of its `steps` warm ones. `host` says where they were measured. */
export function drawChart(comparisons: readonly Comparison[], steps: number, host: string): string {
  const groups: string[] = [];
  let bottom = TOP;
  for (const comparison of comparisons) {
    groups.push(...drawGroup(comparison, bottom));
    bottom += GROUP_GAP + comparison.contenders.length * ROW_HEIGHT;
  }
  const size = `width="${WIDTH}" height="${bottom + 50}" viewBox="0 0 ${WIDTH} ${bottom + 50}"`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="Helvetica, Arial, sans-serif" font-size="13">`,
    '<title>The time of a step in four workloads, cold and warm</title>',
    `<style>${STYLE}</style>`,
    '<rect width="100%" height="100%" class="paper"/>',
    text(MARGIN, 22, 'The time of one step. Shorter is better, and each group of bars has its own scale.'),
    bold(COLD_LEFT, 54, 'Cold: in a fresh process, after set-up'),
    bold(WARM_LEFT, 54, `Warm: over ${steps.toLocaleString('en-US')} steps`),
    ...PANELS.map(({ left, title }) => text(left, 73, title)),
    atRight(73, 'collections'),
    line(WARM_LEFT - 12, 42, WARM_LEFT - 12, bottom),
    ...groups,
    line(MARGIN, bottom, WIDTH - MARGIN, bottom),
    text(MARGIN, bottom + 20, host),
    text(
      MARGIN,
      bottom + 38,
      'Default heap sizes. With --expose-gc, one collection is forced before the warm steps, and is not counted.',
    ),
    '</svg>\n',
  ].join('\n');
}
