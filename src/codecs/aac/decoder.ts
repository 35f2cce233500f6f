import { CONCEALED, UNUSED_SBR } from '../../../bindings/aac/decoder.js';
import { allOrNothing } from '../../../bindings/block.js';
import { checkBytes, checkChoice } from '../../../bindings/checks.js';
import { CodecError, wrongArgument } from '../../../bindings/error.js';
import { acceptOptions, warnOfUnread, warnOnConsole, watchOptions } from '../../../bindings/options.js';
import type { BytesLike } from '../../../bindings/typed-arrays.js';
import { usualMask } from '../../pcm/speakers.js';
import type { CodecOptions } from '../codec.js';
import { checkPacket } from '../decoder.js';
import { FixedFrameDecoder } from '../fixed-frame-decoder.js';
import { BlockDecoder, blockCounter } from './block-decoder.js';
import { type AacConfig, LC, readAacConfig } from './config.js';
import { AAC_RATES, type AdtsHeader, adtsDescription, readAdtsHeader } from './head.js';
import { usualLayoutOfChannels } from './layout.js';
import { type AacSetup, type StatedFormat, setUpAac } from './setup.js';

export interface AacDecoderOptions extends Pick<CodecOptions, 'pcmFormat'> {
  /** The AudioSpecificConfig, as MP4, Matroska and WebCodecs have it. ADTS frames need none. */
  readonly description?: BytesLike;
  /**
   * The first few packets, which are only looked at. HE-AAC often shows in nothing else. If they are ADTS frames,
   * no other option is needed.
   */
  readonly firstPackets?: readonly BytesLike[];
  /** The rate of the output, which for HE-AAC is twice that in an ADTS header. By default, that of the stream. */
  readonly sampleRate?: number;
  /** The channels of the output. By default, those of the stream. A mono stream can also give 2. */
  readonly channels?: number;
}

/** The format of the output is settled by the constructor, so this makes a stream give `sampleRate` or throws. */
function atRate(config: AacConfig, sampleRate: number): AacConfig {
  checkChoice('sampleRate', sampleRate, [config.coreRate, 2 * config.coreRate], ' for this stream');
  const hasSbr = sampleRate > config.coreRate || config.hasSbr;
  return { ...config, hasSbr, sbrRate: sampleRate };
}

function configOf(description: unknown, first: Uint8Array | undefined, stated: StatedFormat): AacConfig {
  if (description !== undefined) return readAacConfig(checkBytes('description', description));
  const header = first && readAdtsHeader(first);
  if (header) return readAacConfig(adtsDescription(header));
  if (stated.sampleRate === undefined)
    throw new CodecError(
      'invalid-argument',
      'An AacDecoder needs a description, or ADTS frames as firstPackets, or a sampleRate and channels.',
    );
  return {
    coreRate: checkChoice('sampleRate', stated.sampleRate, AAC_RATES),
    frameLength: 1024,
    layout: usualLayoutOfChannels(
      checkChoice('channels', stated.channels ?? 1, [1, 2, 3, 4, 5, 6, 7, 8, 24]),
    ),
  };
}

function setUpFrom(options: AacDecoderOptions): AacSetup {
  const { description, firstPackets = [], sampleRate, channels } = options;
  if (!Array.isArray(firstPackets)) throw wrongArgument('firstPackets', 'an array of packets', firstPackets);
  const packets = firstPackets.map((packet) => checkBytes('Each of firstPackets', packet));
  const config = configOf(description, packets[0], options);
  const setup = setUpAac(sampleRate === undefined ? config : atRate(config, sampleRate), packets, options);
  if (channels === undefined || channels === setup.channels) return setup;
  checkChoice('channels', channels, setup.channels === 1 ? [1, 2] : [setup.channels], ' for this stream');
  return { ...setup, channels, channelMask: usualMask(channels) };
}

/**
 * Decodes AAC-LC and HE-AAC v1 and v2. A packet is a raw frame, as MP4 holds them, or one whole ADTS frame. Channels
 * are in WAV order, and damaged packets are concealed.
 *
 * @example
 * const decoder = new AacDecoder({ firstPackets: adtsFrames.slice(0, 8) });
 * const pcm = adtsFrames.map((frame) => decoder.decode(frame));
 */
export class AacDecoder extends FixedFrameDecoder {
  /** The speakers of the channels, as in WAV. 0 if they have no positions. */
  readonly channelMask: number;
  readonly #blocks: BlockDecoder;
  #setup: AacSetup;
  readonly #countBlocks: (packet: Uint8Array) => number;

  constructor(options: AacDecoderOptions) {
    options = watchOptions(options, ['description', 'firstPackets', 'sampleRate', 'channels', 'pcmFormat']);
    const setup = setUpFrom(options);
    const blocks = allOrNothing(() => new BlockDecoder(setup, setup, warnOnConsole));
    super(blocks.state, setup.sampleRate, setup.channels, options.pcmFormat);
    this.channelMask = setup.channelMask;
    this.#blocks = blocks;
    this.#setup = setup;
    this.#countBlocks = blockCounter(setup);
    acceptOptions(options, 'codec', 'delay');
    warnOfUnread(options);
  }

  /** The samples of each channel that a frame gives: 1024 or 960, and twice that for HE-AAC. */
  get frameSize(): number {
    return this.#setup.frameSize;
  }

  override dispose(): void {
    this.#blocks.dispose();
  }

  /** @internal */
  protected loadFrames(data: BytesLike | null): number {
    const packet = checkPacket(data);
    const header = readAdtsHeader(packet);
    if (header) this.#followHeader(header, packet);
    const blocks = packet.length && this.#countBlocks(packet);
    this.#blocks.load(packet, blocks);
    return blocks;
  }

  /** @internal */
  protected decodeFrame(pcm: number): boolean {
    const { layout, channels, frameSize } = this;
    const { heap } = this.state;
    const planes = layout.planar ? pcm : heap.work.reserve(4 * frameSize * channels);
    const flags = this.#blocks.decodeBlock(planes, layout.planar ? layout.channelStep / 4 : frameSize);
    if (flags & UNUSED_SBR && this.#setup.hasSbr === false)
      warnOnConsole(
        'The description rules out HE-AAC, but the packets have it. Its high frequencies were left out.',
      );
    else if (flags & UNUSED_SBR)
      throw new CodecError(
        'invalid-data',
        `This packet is HE-AAC, which the decoder was not told. Give it firstPackets, or a sampleRate of ${2 * this.sampleRate}.`,
      );
    for (let channel = 0; channel < channels && !layout.planar; channel++) {
      const target = pcm + channel * layout.channelStep;
      heap.wasm.writePcm(
        layout.format,
        planes + 4 * frameSize * channel,
        1,
        frameSize,
        target,
        layout.stride,
      );
    }
    return (flags & CONCEALED) !== 0;
  }

  /** @internal */
  protected resetState(): void {
    this.#blocks.start(this.#setup);
  }

  /** Starts anew if the header has another rate than the frames before. Other channels show in the frame itself. */
  #followHeader(header: AdtsHeader, packet: Uint8Array): void {
    if (header.bytes !== packet.length)
      throw new CodecError(
        'invalid-data',
        `A packet must be one whole ADTS frame. This one has ${packet.length} bytes, and its header says ${header.bytes}. decodeAudio reads files.`,
      );
    if (header.objectType === LC && header.sampleRate === this.#setup.coreRate) return;
    const config = readAacConfig(adtsDescription(header));
    const { sampleRate } = this;
    if (sampleRate !== config.coreRate && sampleRate !== 2 * config.coreRate)
      throw new CodecError(
        'invalid-data',
        `This ADTS frame is of ${config.coreRate} Hz, and the decoder gives ${sampleRate} Hz. Make a new decoder for it.`,
      );
    this.#setup = setUpAac(atRate(config, sampleRate), [packet], this);
    this.#blocks.start(this.#setup);
  }
}
