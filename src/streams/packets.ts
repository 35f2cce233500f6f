// Streams around the classes of the codecs. Each takes its codec over, and disposes of it at the end.

import { CodecError, wrongArgument } from '../../bindings/error.js';
import { warnOfUnread, watchOptions } from '../../bindings/options.js';
import { asBytes, type BytesLike } from '../../bindings/typed-arrays.js';
import { type Abortable, checkCallback } from '../core/pacer.js';
import type { Pcm, PcmFormat } from '../pcm/pcm-layout.js';
import { Resampler, type ResamplerOptions } from '../pcm/resampler.js';
import { type Bytes, byteEncoder, type Output, piecesOf } from './pcm.js';
import { PulledStream } from './pulled.js';

interface PacketEncoder<Packet> {
  push(pcm: Pcm): Packet[];
  flush(): Packet[];
  dispose(): void;
}

interface PacketDecoder {
  decode(packet: Uint8Array | null): Float32Array<ArrayBuffer>;
  dispose(): void;
}

/** From PCM that is cut anywhere to packets. */
export class EncoderStream<Packet = Bytes> extends PulledStream<Pcm, Packet> {
  constructor(encoder: PacketEncoder<Packet>, options: Abortable = {}) {
    if (typeof encoder?.flush !== 'function' || Array.isArray(encoder))
      throw wrongArgument('The encoder', 'one such as new OpusEncoder(options)', encoder);
    options = watchOptions(options, ['signal']);
    super(
      async function* (chunks) {
        for await (const chunk of chunks) for (const piece of piecesOf(chunk)) yield* encoder.push(piece);
        yield* encoder.flush();
      },
      { signal: options.signal },
      () => encoder.dispose(),
    );
    warnOfUnread(options);
  }
}

export interface DecoderStreamOptions<Format = PcmFormat | undefined> extends Abortable {
  /** Gives bytes of this format, and not floats. */
  readonly pcmFormat?: Format;
  /** Told of each damaged packet, which is concealed. */
  readonly onWarning?: (message: string) => void;
}

/** From packets to interleaved PCM. A packet that is `null` or empty was lost. */
export class DecoderStream<Format extends PcmFormat | undefined = undefined> extends PulledStream<
  BytesLike | null,
  Output<Format, Float32Array<ArrayBuffer>>
> {
  constructor(decoder: PacketDecoder, options: DecoderStreamOptions<Format> = {}) {
    if (typeof decoder?.decode !== 'function')
      throw wrongArgument('The decoder', 'one such as new OpusDecoder(options)', decoder);
    options = watchOptions(options, ['pcmFormat', 'onWarning', 'signal']);
    checkCallback('onWarning', options.onWarning);
    const { onWarning = console.warn } = options;
    const bytes = byteEncoder(options.pcmFormat);
    function decode(packet: BytesLike | null): Float32Array<ArrayBuffer> {
      try {
        // A decoder of the user's own may know only Uint8Array. What is no bytes is for the decoder to judge.
        return decoder.decode((asBytes(packet) ?? packet) as Uint8Array | null);
      } catch (error) {
        if (!(error instanceof CodecError && error.code === 'invalid-data')) throw error;
        onWarning(`A packet was concealed. ${error.message}`);
        return decoder.decode(null);
      }
    }
    super(
      async function* (packets) {
        for await (const packet of packets) {
          const samples = decode(packet);
          if (samples.length > 0)
            yield (bytes?.encode([samples]) ?? samples) as Output<Format, typeof samples>;
        }
      },
      { signal: options.signal },
      () => decoder.dispose(),
    );
    warnOfUnread(options, onWarning);
  }
}

/** From PCM that is cut anywhere to an array for each channel. With `pcmFormat`, it takes and gives bytes. */
export class ResamplerStream<Format extends PcmFormat | undefined = undefined> extends PulledStream<
  Pcm,
  Output<Format, Float32Array<ArrayBuffer>[]>
> {
  constructor(options: ResamplerOptions & Abortable & { readonly pcmFormat?: Format }) {
    options = watchOptions(options);
    const resampler = new Resampler(options);
    const bytes = byteEncoder(options.pcmFormat);
    const shaped = (planes: Float32Array<ArrayBuffer>[]) =>
      planes[0].length > 0 ? [(bytes?.encode(planes) ?? planes) as Output<Format, typeof planes>] : [];
    super(
      async function* (chunks) {
        for await (const chunk of chunks)
          for (const piece of piecesOf(chunk)) yield* shaped(resampler.push(piece));
        yield* shaped(resampler.flush());
      },
      { signal: options.signal },
      () => resampler.dispose(),
    );
    warnOfUnread(options);
  }
}
