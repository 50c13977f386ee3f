// Runs the tests of what has a generated form again, on the forms that stand in for it.
import { disableCodeGeneration } from 'flatarena';

disableCodeGeneration();
await import('../arena/views/cursors.test.js');
await import('../arena/views/views.test.js');
await import('../arena/wrap.test.js');
await import('../types/bits.test.js');
await import('../types/numbers.test.js');
await import('../types/union.test.js');
