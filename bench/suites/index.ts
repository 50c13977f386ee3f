import type { Suite } from '../row.js';
import { allocation } from './allocation.js';
import { bulk } from './bulk.js';
import { callbacks } from './callbacks.js';
import { columns } from './columns.js';
import { containers } from './containers.js';
import { rings } from './rings.js';
import { snapshots } from './snapshots.js';
import { sorting } from './sorting.js';
import { strings } from './strings.js';
import { structLibraries } from './struct-libraries.js';
import { text } from './text.js';
import { threads } from './threads.js';

export const SUITES: Readonly<Record<string, Suite>> = {
  callbacks,
  structLibraries,
  bulk,
  strings,
  text,
  allocation,
  columns,
  containers,
  sorting,
  snapshots,
  rings,
  threads,
};
