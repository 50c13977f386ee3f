// The core suite, and the names of the loops that the library copied while it ran.
import '../helpers/probe-host.js';
import { runCoreSuite } from '../helpers/core-suite.js';

const copied = new Set();
globalThis.Function = new Proxy(Function, {
  construct(target, [body]) {
    copied.add(/return function (\w+)/.exec(body)?.[1]);
    return new target(body);
  },
});

console.log(JSON.stringify({ ...runCoreSuite(), copied: [...copied] }));
