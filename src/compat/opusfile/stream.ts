// The decoder of one link, under the settings of its file.

import type { opus_multistream_decoder_t } from '../../../bindings/opus/c-multistream-decoder.js';
import type { Planes } from '../../codecs/pcm/planes.js';
import { joinPlanes } from '../../codecs/pcm/planes.js';
import { PlaneSplitter } from '../../codecs/pcm/splitter.js';
import type { Warn } from '../../containers/warnings.js';
import type { DecodeOptions } from '../../files/format.js';
import { OpusStream } from '../../files/formats/opus/stream.js';
import { OP_DEC_FORMAT_FLOAT, OP_DEC_USE_DEFAULT, OP_EBADPACKET } from './constants.js';

/** Fills `pcm` and returns 0, or returns `OP_DEC_USE_DEFAULT` or an error. `format` is always that of floats. */
export type op_decode_cb_func<Context> = (
  ctx: Context,
  decoder: opus_multistream_decoder_t,
  pcm: Float32Array,
  op: { readonly packet: Uint8Array; readonly bytes: number; readonly granulepos: number },
  nsamples: number,
  nchannels: number,
  format: number,
  li: number,
) => number;

export interface DecodeSettings {
  gainMode: DecodeOptions['gain'];
  extraGainDb: number;
  callback?: op_decode_cb_func<unknown> | null;
  context?: unknown;
  /** Those that the decoded packets took in the file. */
  bytes: number;
  linkIndex(): number;
  granuleAfter(frames: number): number;
}

export class PacketRefused extends Error {
  readonly code: number;

  constructor(code: number) {
    super('The decode callback failed.');
    this.code = code < 0 ? code : OP_EBADPACKET;
  }
}

export class FileStream extends OpusStream {
  protected override readonly multistream = true;
  readonly #settings: DecodeSettings;

  constructor(warn: Warn, settings: DecodeSettings) {
    super(warn, settings.gainMode);
    this.#settings = settings;
  }

  protected override run(packet: Uint8Array | null, frames: number): Planes {
    const settings = this.#settings;
    [this.gainMode, this.extraGainDb] = [settings.gainMode, settings.extraGainDb];
    if (packet) settings.bytes += packet.length + Math.floor(packet.length / 255) + 1;
    if (!packet || !settings.callback) return super.run(packet, frames);
    const { channels } = this.decoder;
    const pcm = new Float32Array(frames * channels);
    const decoder = this.handle as opus_multistream_decoder_t;
    const code = settings.callback(
      settings.context,
      decoder,
      pcm,
      { packet, bytes: packet.length, granulepos: settings.granuleAfter(frames) },
      frames,
      channels,
      OP_DEC_FORMAT_FLOAT,
      settings.linkIndex(),
    );
    if (code === OP_DEC_USE_DEFAULT) return super.run(packet, frames);
    if (code !== 0) throw new PacketRefused(code);
    const splitter = new PlaneSplitter(channels);
    const parts: Planes[] = [];
    splitter.split(pcm, (planes) => parts.push(planes.map((plane) => plane.slice())));
    splitter.dispose();
    return this.toOutput(joinPlanes(parts, channels));
  }
}
