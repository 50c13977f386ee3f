import { run } from '../helpers/processes.js';

/** Which of the three functions of inlining.js this Node inlines. */
export function inlinedBy(node) {
  const trace = run(node, ['--allow-natives-syntax', '--trace-turbo-inlining', 'test/engine/inlining.js']);
  const isInlined = (name) => new RegExp(`^Inlining .*<SharedFunctionInfo ${name}>.* into `, 'm').test(trace);
  return ['direct', 'wrapped', 'shielded'].filter(isInlined);
}
