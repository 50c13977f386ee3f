// The core suite, and the names of the loops that the library copied while it ran.
import '../helpers/probe-host.js';
import { runCoreSuite } from '../helpers/core-suite.js';

const copied = new Set();
function create(target, [body]) {
  copied.add(/return function (\w+)/.exec(body)?.[1]);
  return new target(body);
}
// A minifier may drop the `new`.
globalThis.Function = new Proxy(Function, {
  construct: create,
  apply: (target, _, parameters) => create(target, parameters),
});

console.log(JSON.stringify({ ...runCoreSuite(), copied: [...copied] }));
