import { checkInteger, checkPlanes, MAX_CHANNELS } from '../../bindings/checks.js';
import { warnOfUnread, warnOnConsole, watchOptions } from '../../bindings/options.js';
import { createMixer } from './channel-mixer.js';
import { inChunks, joinPlanes } from './planes.js';
import { checkMask, usualMask } from './speakers.js';

export interface DownmixOptions {
  /** The input's speakers, as in WAV, if they are not the usual ones. 0 if its channels have no positions. */
  readonly channelMask?: number;
}

/** Mixes to the usual speakers of so many channels, fewer or more. No output can pass full scale. */
export function downmix(
  channelData: readonly Float32Array[],
  channels: number,
  options: DownmixOptions = {},
): Float32Array<ArrayBuffer>[] {
  options = watchOptions(options, ['channelMask']);
  const from = checkPlanes(channelData).length;
  checkInteger('channels', channels, 1, MAX_CHANNELS);
  const mixer = createMixer(
    { channels: from, channelMask: checkMask(from, options.channelMask) },
    { channels, channelMask: usualMask(channels) },
    warnOnConsole,
  );
  warnOfUnread(options);
  return joinPlanes(inChunks(channelData).map(mixer), channels);
}
