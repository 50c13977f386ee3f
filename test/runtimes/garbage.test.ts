import { describe } from 'vitest';
import { defineLongGarbageTests, defineQuickGarbageTests } from '../garbage/define.js';
import { RUNTIMES } from '../helpers/hosts.js';

describe('garbage on Node 24', () => {
  const [node] = RUNTIMES['Node 24'];
  defineQuickGarbageTests(node);
  defineLongGarbageTests(node);
});
