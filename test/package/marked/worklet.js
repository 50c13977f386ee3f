import { attempt } from './attempt.js';

registerProcessor(
  'report',
  class extends AudioWorkletProcessor {
    constructor() {
      super();
      this.port.postMessage(attempt());
    }

    process() {
      return false;
    }
  },
);
