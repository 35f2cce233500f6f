// The decoder of one link, under the settings of its file.

import type { opus_multistream_decoder_t } from '../../../bindings/opus/c-multistream-decoder.js';
import { OpusPacketDecoder, type OpusSetup } from '../../codecs/opus/stream.js';
import { endOf, type Packet } from '../../core/packet.js';
import type { DecodeOptions } from '../../formats/format.js';
import type { Planes } from '../../pcm/planes.js';
import { PlaneSplitter } from '../../pcm/splitter.js';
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
  granuleAt(position: number): number;
}

export class PacketRefused extends Error {
  readonly code: number;

  constructor(code: number) {
    super('The decode callback failed.');
    this.code = code < 0 ? code : OP_EBADPACKET;
  }
}

export class FileDecoder extends OpusPacketDecoder {
  readonly #settings: DecodeSettings;
  /** The gain that the decoder has. The caller may change it at any time. */
  #gain = '';

  constructor(setup: OpusSetup, settings: DecodeSettings) {
    super(setup, settings.gainMode, true);
    this.#settings = settings;
  }

  protected override decodeInto(packet: Packet | null, planes: Planes): void {
    const settings = this.#settings;
    const { gainMode, extraGainDb } = settings;
    if (this.#gain !== `${gainMode}${extraGainDb}`) this.setGain(gainMode, extraGainDb);
    this.#gain = `${gainMode}${extraGainDb}`;
    if (packet) settings.bytes += packet.data.length + Math.floor(packet.data.length / 255) + 1;
    if (!packet || !this.#decodeByCallback(packet, planes)) super.decodeInto(packet, planes);
  }

  /** Returns whether the caller's callback has decoded the packet. */
  #decodeByCallback(packet: Packet, planes: Planes): boolean {
    const { callback, context, granuleAt, linkIndex } = this.#settings;
    if (!callback) return false;
    const [frames, channels] = [planes[0].length, planes.length];
    const pcm = new Float32Array(frames * channels);
    const op = { packet: packet.data, bytes: packet.data.length, granulepos: granuleAt(endOf(packet)) };
    const decoder = this.handle as opus_multistream_decoder_t;
    const code = callback(context, decoder, pcm, op, frames, channels, OP_DEC_FORMAT_FLOAT, linkIndex());
    if (code === OP_DEC_USE_DEFAULT) return false;
    if (code !== 0) throw new PacketRefused(code);
    const splitter = new PlaneSplitter(channels);
    let at = 0;
    splitter.split(pcm, (part) => {
      for (const [channel, plane] of part.entries()) planes[channel].set(plane, at);
      at += part[0].length;
    });
    splitter.dispose();
    return true;
  }
}
