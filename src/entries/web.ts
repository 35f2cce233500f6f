// timbrel/web

export { toAudioBuffer } from '../web/audio-buffer.js';
export { createPlayer, type Player, type PlayerOptions } from '../web/player.js';
export { type Recorder, type RecorderOptions, startRecording } from '../web/recorder.js';
export * from './common.js';
