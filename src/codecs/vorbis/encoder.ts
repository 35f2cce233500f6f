import { CodecError } from '../../../bindings/error.js';
import { warnOfUnread, watchOptions } from '../../../bindings/options.js';
import { type EncoderSettings, EncoderState, type VorbisPacket } from '../../../bindings/vorbis/encoder.js';
import { toComments } from '../../metadata/comments.js';
import { type Tags, toTagList } from '../../metadata/tags.js';
import { FrameBuffer } from '../../pcm/frame-buffer.js';
import type { Pcm } from '../../pcm/pcm-layout.js';
import { Codec, type CodecOptions } from '../codec.js';
import { readVorbisHead, writeVorbisComments } from './head.js';
import { SETTING_NAMES, type VorbisEncoderSettings } from './options.js';
import { toSettings } from './settings.js';

export const VENDOR = 'Xiph.Org libVorbis 1.3.3, Timbrel';

export interface VorbisEncoderOptions extends CodecOptions, VorbisEncoderSettings {
  /** For the second header. */
  readonly tags?: Readonly<Tags>;
}

/** libvorbis's bytes depend on how its input is cut, so it always gets the pieces that oggenc gives it. */
const PIECE_FRAMES = 1024;

/** Says which bitrates there are, which libvorbis tells only by taking or refusing them. */
function refusal(settings: EncoderSettings): CodecError {
  const { sampleRate, channels, tuningBitrate } = settings;
  const [lowest, highest] = [-0.1, 1].map((quality) => {
    const trial = new EncoderState({ ...settings, quality, tuningBitrate: 0, managed: 0, average: 0 });
    const headers = trial.start();
    trial.dispose();
    return headers ? Math.ceil(readVorbisHead(headers[0]).nominalBitrate / 1000) * 1000 : 0;
  });
  const format = `${channels} channel${channels > 1 ? 's' : ''} at ${sampleRate} Hz`;
  return new CodecError(
    'invalid-argument',
    lowest > 0
      ? `Vorbis has no bitrate of ${tuningBitrate} for ${format}. From ${lowest} to about ${highest} works.`
      : `Vorbis takes no bitrates for ${format}. Give a quality, or resample to between 8000 and 50000 Hz.`,
  );
}

/** Vorbis chooses the sizes of its blocks, so this takes PCM of any length. Channels are in Vorbis's order. */
export class VorbisEncoder extends Codec {
  /** The three packets that start the stream. */
  readonly headers: readonly Uint8Array<ArrayBuffer>[];
  readonly #state: EncoderState;
  readonly #buffer: FrameBuffer;
  #stale = false;

  constructor(options: VorbisEncoderOptions) {
    options = watchOptions(options, ['sampleRate', 'channels', ...SETTING_NAMES, 'tags', 'pcmFormat']);
    const settings = toSettings(options);
    const comments = toComments({ tags: toTagList(options.tags ?? {}), pictures: [] });
    const state = new EncoderState(settings);
    super(state, settings.sampleRate, settings.channels, options.pcmFormat);
    const headers = state.start();
    if (!headers) {
      state.dispose();
      throw refusal(settings);
    }
    this.headers = [headers[0], writeVorbisComments({ vendor: VENDOR, comments }), headers[1]];
    this.#state = state;
    this.#buffer = new FrameBuffer(state.heap, PIECE_FRAMES, this.channels);
    warnOfUnread(options);
  }

  /** Returns the packets that are complete. */
  push(pcm: Pcm): VorbisPacket[] {
    this.#prepare();
    this.layout.inspect('The PCM', pcm);
    const packets: VorbisPacket[] = [];
    this.#buffer.append(pcm, this.layout, () =>
      this.#state.write(this.#buffer.address, PIECE_FRAMES, packets),
    );
    return packets;
  }

  /**
   * Ends the stream, and returns at least one packet. The granule of the last is the length of the audio, which
   * trims it. The encoder is then ready for a new stream with the same headers.
   */
  flush(): VorbisPacket[] {
    this.#prepare();
    const buffer = this.#buffer;
    const frames = Math.ceil(buffer.length / this.channels);
    const packets: VorbisPacket[] = [];
    buffer.pad();
    if (frames > 0) this.#state.write(buffer.address, frames, packets);
    this.#state.write(buffer.address, 0, packets);
    this.reset();
    return packets;
  }

  reset(): void {
    this.checkAlive();
    this.#buffer.clear();
    this.#stale = true;
  }

  override dispose(): void {
    this.#buffer.dispose();
    super.dispose();
  }

  #prepare(): void {
    this.checkAlive();
    if (this.#stale) this.#state.start();
    this.#stale = false;
  }
}
