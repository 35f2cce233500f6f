import { checkBoolean, checkChoice, checkInteger } from '../../../bindings/checks.js';
import { CodecError, wrongArgument } from '../../../bindings/error.js';
import { warnOfUnread, watchOptions } from '../../../bindings/options.js';
import { OPUS_OK } from '../../../bindings/opus/constants.js';
import { multistreamDecoder, plainDecoder, projectionDecoder } from '../../../bindings/opus/decoders.js';
import { checkConfig, type OpusConfig, withMatrix } from '../../../bindings/opus/layout.js';
import { damagedPacket, isContainer } from '../../../bindings/opus/mistakes.js';
import {
  hasRedundancy,
  MAX_PACKET_SAMPLES,
  MAX_STREAM_BYTES,
  packetSamples,
  parsePacket,
} from '../../../bindings/opus/packet.js';
import * as request from '../../../bindings/opus/requests.js';
import { decodeAnyLength, OpusState } from '../../../bindings/opus/state.js';
import type { BytesLike } from '../../../bindings/typed-arrays.js';
import { moveSamples, plainAddress } from '../../pcm/interleaving.js';
import type { FrameOptions } from '../../pcm/pcm-layout.js';
import { checkPacket, Decoder } from '../decoder.js';
import { CONFIG_OPTIONS, FRAME_DURATIONS, type OpusOptions } from './options.js';
import { bandwidthOf, decibels, flag, type OpusBandwidth, Settings } from './settings.js';

interface DecoderSettings {
  /** Applied to the output, in steps of 1/256 dB. */
  gainDb: number;
  /** Keeps stereo fit for a mono downmix. On by default for a mono decoder. */
  phaseInversionDisabled: boolean;
}

export interface OpusDecoderOptions extends OpusOptions, Readonly<Partial<DecoderSettings>> {
  /** For mapping family 3: the encoder's matrix. */
  readonly demixingMatrix?: Uint8Array;
}

export interface OpusPacketOptions extends FrameOptions {
  /** The samples of each channel that were lost, in steps of 2.5 ms. By default, as many as the last packet had. */
  readonly frames?: number;
  /** Gives the lost audio before this packet, from its FEC data if it has any. Then decode the packet as usual. */
  readonly fec?: boolean;
}

const MAX_LOST_SECONDS = 60;

function startState({
  sampleRate,
  channels,
  mappingFamily,
  streams,
  coupledStreams,
  mapping,
  demixingMatrix,
}: OpusConfig): OpusState {
  let recipe = plainDecoder(sampleRate, channels);
  if (demixingMatrix)
    recipe = projectionDecoder(sampleRate, channels, streams, coupledStreams, demixingMatrix);
  else if (mapping && mappingFamily > 0)
    recipe = multistreamDecoder(sampleRate, channels, streams, coupledStreams, mapping);
  // Of a matrix that is not square, libopus would use only a part.
  const fits = !demixingMatrix || streams + coupledStreams === channels;
  const state = fits && recipe.bytes > 0 ? new OpusState(recipe) : undefined;
  if (state?.init() === OPUS_OK) return state;
  state?.dispose();
  throw new CodecError(
    'unsupported',
    `libopus has no projection from ${streams + coupledStreams} coded channels to ${channels}.`,
  );
}

/** Decodes Opus packets of any duration and mode. A damaged packet throws, and leaves the decoder usable. */
export class OpusDecoder extends Decoder<BytesLike, OpusPacketOptions> {
  readonly config: OpusConfig;
  /** A target of so many samples for each channel holds any packet. */
  readonly maxFrameSize: number;
  readonly #state: OpusState;
  readonly #settings: Settings<DecoderSettings>;
  readonly #options: OpusDecoderOptions;
  readonly #firstFrameSize: number;
  #frameSize: number;
  #packet = 0;
  #packetBytes = 0;
  #fec = false;
  #madeUp = false;

  constructor(options: OpusDecoderOptions) {
    options = watchOptions(options, [
      ...CONFIG_OPTIONS,
      'gainDb',
      'phaseInversionDisabled',
      'demixingMatrix',
    ]);
    const config = withMatrix(checkConfig(options), options.demixingMatrix);
    const frameDurationMs = checkChoice('frameDurationMs', options.frameDurationMs ?? 20, FRAME_DURATIONS);
    const state = startState(config);
    super(state, config.sampleRate, config.channels, options.pcmFormat);
    this.config = config;
    this.maxFrameSize = (MAX_PACKET_SAMPLES * config.sampleRate) / 48000;
    this.#state = state;
    this.#options = { ...config, frameDurationMs, pcmFormat: options.pcmFormat };
    this.#settings = new Settings<DecoderSettings>(
      state,
      {
        gainDb: [request.OPUS_SET_GAIN_REQUEST, decibels],
        phaseInversionDisabled: [request.OPUS_SET_PHASE_INVERSION_DISABLED_REQUEST, flag],
      },
      { gainDb: 0, phaseInversionDisabled: config.coupledStreams === 0 },
      options,
    );
    this.#firstFrameSize = (frameDurationMs * config.sampleRate) / 1000;
    this.#frameSize = this.#firstFrameSize;
    warnOfUnread(options);
  }

  /** The samples of each channel in the last packet. Before the first, those of the `frameDurationMs` option. */
  get frameSize(): number {
    return this.#frameSize;
  }

  get gainDb(): number {
    return this.#settings.values.gainDb;
  }

  set gainDb(value) {
    this.#settings.set('gainDb', value);
  }

  get phaseInversionDisabled(): boolean {
    return this.#settings.values.phaseInversionDisabled;
  }

  set phaseInversionDisabled(value) {
    this.#settings.set('phaseInversionDisabled', value);
  }

  /** Of the last packet. */
  get bandwidth(): OpusBandwidth | undefined {
    return bandwidthOf(this.#get(request.OPUS_GET_BANDWIDTH_REQUEST));
  }

  /** The period of the last frame's pitch, in samples at 48 kHz. 0 if it has none, and with several streams. */
  get pitch(): number {
    return this.config.mappingFamily === 0 ? this.#get(request.OPUS_GET_PITCH_REQUEST) : 0;
  }

  /** The entropy coder's state after the last packet, which equals the encoder's. */
  get finalRange(): number {
    return this.#get(request.OPUS_GET_FINAL_RANGE_REQUEST) >>> 0;
  }

  /** @internal */
  get opusState(): OpusState {
    return this.#state;
  }

  /** An independent decoder that is at the same point of the same stream. */
  clone(): OpusDecoder {
    this.checkAlive();
    const copy = new OpusDecoder({ ...this.#options, ...this.#settings.values });
    copy.#state.copyFrom(this.#state);
    copy.#frameSize = this.#frameSize;
    copy.continueFrom(this);
    return copy;
  }

  /** @internal */
  protected loadPacket(data: BytesLike | null, options: OpusPacketOptions | undefined): number {
    const packet = checkPacket(data);
    this.#packetBytes = packet.length;
    this.#fec = checkBoolean('fec', options?.fec ?? false);
    this.#madeUp = true;
    if (packet.length === 0) return this.#lostFrames(options?.frames);

    const { streams } = this.config;
    const samples = packetSamples(packet);
    if (samples === 0 || isContainer(packet) || packet.length > MAX_STREAM_BYTES * streams)
      throw damagedPacket(packet, streams);
    const { heap } = this.#state;
    this.#packet = heap.packets.reserve(packet.length);
    heap.put(packet, this.#packet);
    const frames = (samples * (this.sampleRate / 1000)) / 48;
    if (!this.#fec) {
      if (options?.frames !== undefined)
        throw wrongArgument('frames', 'left out, except for a lost packet or with fec', options.frames);
      this.#madeUp = false;
      return frames;
    }
    const parsed = parsePacket(packet, streams > 1);
    if (typeof parsed === 'string') throw damagedPacket(packet, streams);
    const lost = this.#lostFrames(options?.frames);
    this.#madeUp = !hasRedundancy(packet, parsed) || lost * parsed.sizes.length !== frames;
    return lost;
  }

  /** @internal */
  protected decodePacket(frames: number): boolean {
    const { layout, channels } = this;
    const { address, methods } = this.#state;
    const { heap } = methods;
    const pcm = plainAddress(heap, layout, channels, frames);
    const call = layout.shorts ? methods.shorts : methods.floats;
    const bytes = this.#packetBytes;
    const frameBytes = channels * (layout.shorts ? 2 : 4);
    const count = decodeAnyLength(
      call,
      address,
      this.#packet,
      bytes,
      pcm,
      frames,
      this.#fec ? 1 : 0,
      this.maxFrameSize,
      frameBytes,
    );
    if (count !== frames) throw damagedPacket(heap.copyBytes(this.#packet, bytes), this.config.streams);
    moveSamples(heap, layout, pcm, channels, frames, false);
    if (bytes > 0 && !this.#fec) this.#frameSize = frames;
    return this.#madeUp;
  }

  /** @internal */
  protected resetState(): void {
    this.#settings.restart();
    this.#frameSize = this.#firstFrameSize;
  }

  #lostFrames(frames: number = this.#frameSize): number {
    const step = this.sampleRate / 400;
    if (checkInteger('frames', frames, step, MAX_LOST_SECONDS * this.sampleRate) % step === 0) return frames;
    throw wrongArgument('frames', `a multiple of ${step}, which is 2.5 ms`, frames);
  }

  #get(which: number): number {
    this.checkAlive();
    return this.#state.get(which);
  }
}
