// The core suite, in whichever scope loads it.
import '../../support/probe-host.js';
import { runCoreSuite } from '../../support/core-suite.js';
import { doubledSubnormals } from '../../support/subnormals.js';

const run = () => ({ ...runCoreSuite(), subnormals: doubledSubnormals() });

if (typeof registerProcessor === 'function') {
  registerProcessor(
    'core',
    class extends AudioWorkletProcessor {
      process() {
        this.port.postMessage(run());
        return false;
      }
    },
  );
} else if (typeof document === 'undefined') {
  postMessage(run());
} else {
  console.log(`result ${JSON.stringify(run())}`);
}
