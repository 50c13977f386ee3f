import type { Suite } from '../row.js';
import { bulk } from './bulk.js';
import { callbacks } from './callbacks.js';
import { columns } from './columns.js';
import { containers } from './containers.js';
import { rings } from './rings.js';
import { snapshots } from './snapshots.js';
import { sorting } from './sorting.js';

/** The suites that need nothing of Node. */
export const PORTABLE_SUITES: Readonly<Record<string, Suite>> = {
  callbacks,
  bulk,
  columns,
  containers,
  sorting,
  snapshots,
  rings,
};
