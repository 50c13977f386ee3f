// The core suite, in whichever scope loads it.
import '../../support/probe-host.js';
import { runCoreSuite } from '../../support/core-suite.js';

if (typeof registerProcessor === 'function') {
  registerProcessor(
    'core',
    class extends AudioWorkletProcessor {
      constructor() {
        super();
        this.port.onmessage = () => this.port.postMessage(runCoreSuite());
      }

      process() {
        return true;
      }
    },
  );
} else if (typeof document === 'undefined') {
  postMessage(runCoreSuite());
} else {
  console.log(`result ${JSON.stringify(runCoreSuite())}`);
}
