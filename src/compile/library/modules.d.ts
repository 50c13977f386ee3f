// scripts/build-library.ts writes this module into dist.
import type { LibraryModule } from '../syntax.js';

export const MODULES: readonly LibraryModule[];
