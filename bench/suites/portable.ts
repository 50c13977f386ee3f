import { compiled } from '../compiled/suite.js';
import type { Suite } from '../row.js';
import { boidsRow } from './boids.js';
import { bulk } from './bulk.js';
import { callbacks } from './callbacks.js';
import { columns } from './columns.js';
import { containers } from './containers.js';
import { cursors } from './cursors.js';
import { kernels } from './kernels.js';
import { layouts } from './layouts.js';
import { pcm } from './pcm.js';
import { rings } from './rings.js';
import { snapshots } from './snapshots.js';
import { sorting } from './sorting.js';
import { synthesiserRow } from './synthesiser.js';
import { vectorized } from './vectorize.js';

/** The suites that need nothing of Node. */
export const PORTABLE_SUITES: Readonly<Record<string, Suite>> = {
  compiled,
  cursors,
  programs: { 'a synthesiser of 16 voices, a block': synthesiserRow, '5,000 boids, per boid': boidsRow },
  layouts,
  vectorized,
  callbacks,
  bulk,
  columns,
  kernels,
  pcm,
  containers,
  sorting,
  snapshots,
  rings,
};
