import { disableCodeGeneration } from 'flatarena';
import { useManyTypes } from './many-types.js';
import { measure } from './measure.js';
import type { Backend, Suite } from './row.js';

/** Measures one row, as the only one in this process or page, and logs its result. */
export async function runRow(suites: Readonly<Record<string, Suite>>, name: string, backend: Backend): Promise<void> {
  const rows: Suite = Object.assign({}, ...Object.values(suites));
  if (name.includes('code generation refused')) disableCodeGeneration();
  useManyTypes();
  console.log(`result ${JSON.stringify(await measure(await rows[name](backend), backend === 'wasm'))}`);
}
