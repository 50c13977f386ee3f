// The core suite, in whichever scope loads it.
import '../../helpers/probe-host.js';
import { runCoreSuite } from '../../helpers/core-suite.js';
import { doubledSubnormals } from '../../helpers/subnormals.js';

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
