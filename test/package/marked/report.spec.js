import { writeFileSync } from 'node:fs';
import { test } from 'vitest';
import { report } from './src/report.ts';

test('reports', () => writeFileSync('report.json', JSON.stringify(report())));
