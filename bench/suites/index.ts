import type { Suite } from '../row.js';
import { allocation } from './allocation.js';
import { lifetimes } from './lifetimes.js';
import { PORTABLE_SUITES } from './portable.js';
import { strings } from './strings.js';
import { structLibraries } from './struct-libraries.js';
import { text } from './text.js';
import { threads } from './threads.js';

export const SUITES: Readonly<Record<string, Suite>> = {
  ...PORTABLE_SUITES,
  structLibraries,
  strings,
  text,
  allocation,
  lifetimes,
  threads,
};
