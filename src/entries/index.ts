// timbrel, on hosts without a file system.

export {
  createAudioWriter,
  createPacketWriter,
  decodeAudio,
  openAudio,
  openPackets,
  remuxAudio,
} from '../pipeline/api.js';
export * from './root.js';
