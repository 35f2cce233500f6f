import { packets } from './packets.js';

registerProcessor(
  'probe',
  class extends AudioWorkletProcessor {
    process() {
      this.port.postMessage(packets());
      return false;
    }
  },
);
