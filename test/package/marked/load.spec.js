import { test } from 'vitest';
import './src/report.ts';

test('loads', () => {});
