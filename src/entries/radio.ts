// timbrel/radio, for Node, Deno and Bun.

export { CodecError, type CodecErrorCode } from '../../bindings/error.js';
export type { Tags } from '../metadata/tags.js';
export type { LogEntry, Source } from '../radio/context.js';
export type { FfmpegSettings } from '../radio/ffmpeg.js';
export { crossfade, type FadeOptions, fadeIn, fadeOut } from '../radio/operators/fades.js';
export { amplify, mix, type NormalizeOptions, normalize } from '../radio/operators/levels.js';
export type { Slot } from '../radio/operators/slots.js';
export {
  fallback,
  mksafe,
  random,
  rotate,
  type SwitchOptions,
  schedule,
  type WeightOptions,
} from '../radio/operators/switches.js';
export type { EncodingOptions } from '../radio/outputs/encoding.js';
export { type HlsOptions, toHls } from '../radio/outputs/hls.js';
export { type IcecastOptions, toIcecast } from '../radio/outputs/icecast.js';
export { toFile, toSoundCard } from '../radio/outputs/local.js';
export type { Output, OutputOptions } from '../radio/outputs/output.js';
export { type SilenceOptions, type SineOptions, silence, sine } from '../radio/sources/generated.js';
export {
  type DecodingOptions,
  type PlaylistSourceOptions,
  playlist,
  type RequestQueueOptions,
  requestQueue,
  single,
} from '../radio/sources/lists.js';
export {
  type HttpStreamOptions,
  httpStream,
  type SoundCardOptions,
  soundCard,
} from '../radio/sources/live.js';
export { type Station, type StationOptions, startStation } from '../radio/station.js';
