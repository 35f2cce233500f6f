// timbrel, in Node, Deno and Bun, where a source or a target may be a path.

export {
  createAudioWriter,
  createPacketWriter,
  decodeAudio,
  openAudio,
  openPackets,
  remuxAudio,
} from '../node/api.js';
export * from './root.js';
