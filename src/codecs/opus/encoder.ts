import { checkChoice, checkInteger } from '../../../bindings/checks.js';
import { CodecError, wrongArgument } from '../../../bindings/error.js';
import { warnOfUnread, watchOptions } from '../../../bindings/options.js';
import { OPUS_BUFFER_TOO_SMALL, OPUS_OK } from '../../../bindings/opus/constants.js';
import {
  type ChosenStreams,
  familyEncoder,
  multistreamEncoder,
  plainEncoder,
} from '../../../bindings/opus/encoders.js';
import { checkConfig, hasUsualStreams, type OpusConfig } from '../../../bindings/opus/layout.js';
import * as request from '../../../bindings/opus/requests.js';
import { getDemixingMatrix, OpusState } from '../../../bindings/opus/state.js';
import { moveSamples, plainAddress } from '../../pcm/interleaving.js';
import { OpusEncoderProperties } from './encoder-properties.js';
import {
  applicationCode,
  ENCODER_DEFAULTS,
  encoderControls,
  MIN_BITRATE,
  type OpusEncoderSettings,
} from './encoder-settings.js';
import { CONFIG_OPTIONS, FRAME_DURATIONS, type OpusOptions } from './options.js';
import { bandwidthOf, type OpusBandwidth, Settings } from './settings.js';

export interface OpusEncoderOptions extends OpusOptions, Readonly<Partial<OpusEncoderSettings>> {
  /** No packet gets larger, whatever that costs in quality. */
  readonly maxPacketBytes?: number;
}

const MAX_CHANNEL_BITRATE = 300_000;
/** Floats are clipped here, 24 dB above full scale. */
export const HEADROOM = 16;

function startState(config: OpusConfig, application: number): OpusState {
  const {
    sampleRate,
    channels,
    mappingFamily,
    streams,
    coupledStreams,
    mapping = new Uint8Array(0),
  } = config;
  const chosen: ChosenStreams = { streams, coupled: coupledStreams, mapping };
  const projected = mappingFamily === 3;
  let recipe = plainEncoder(sampleRate, channels, application);
  if (mappingFamily > 0) {
    recipe = hasUsualStreams(config)
      ? familyEncoder(sampleRate, channels, mappingFamily, projected, application, chosen)
      : multistreamEncoder(sampleRate, channels, chosen, application);
  }
  if (projected && (recipe.bytes <= 0 || !hasUsualStreams(config))) {
    throw wrongArgument(
      'channels',
      'ambisonics of order 1 to 5 (4 to 38) with the usual streams in mapping family 3',
      channels,
    );
  }
  const state = new OpusState(recipe);
  if (state.init() === OPUS_OK) return state;
  state.dispose();
  throw wrongArgument('mapping', 'one in which every channel of every stream is used', mapping);
}

/** Encodes frames of PCM to Opus packets. */
export class OpusEncoder extends OpusEncoderProperties {
  /** The options for a decoder of these packets. */
  readonly config: OpusConfig;
  /** @internal */
  protected readonly settings: Settings<OpusEncoderSettings>;
  readonly #state: OpusState;
  readonly #options: OpusEncoderOptions;
  readonly #byteLimit: number;
  #frameSize = 0;

  constructor(options: OpusEncoderOptions) {
    const controls = encoderControls();
    options = watchOptions(options, [...CONFIG_OPTIONS, ...Object.keys(controls), 'maxPacketBytes']);
    const config = checkConfig(options);
    const state = startState(config, applicationCode('application', options.application ?? 'audio'));
    super(state, config.sampleRate, config.channels, options.pcmFormat);
    this.#state = state;
    this.#options = { ...config, pcmFormat: options.pcmFormat, maxPacketBytes: options.maxPacketBytes };
    this.settings = new Settings(state, controls, ENCODER_DEFAULTS, options);
    this.#byteLimit = checkInteger(
      'maxPacketBytes',
      options.maxPacketBytes ?? 2 ** 30,
      3 * config.streams,
      2 ** 30,
    );
    this.frameDurationMs = options.frameDurationMs ?? 20;
    this.config = config;
    warnOfUnread(options);
    if (config.mappingFamily !== 3) return;
    const demixingMatrix = new Uint8Array(
      state.get(request.OPUS_PROJECTION_GET_DEMIXING_MATRIX_SIZE_REQUEST),
    );
    getDemixingMatrix(state.methods, state.address, demixingMatrix);
    this.config = {
      ...config,
      demixingMatrix,
      gainDb: state.get(request.OPUS_PROJECTION_GET_DEMIXING_MATRIX_GAIN_REQUEST) / 256,
    };
  }

  get frameSize(): number {
    return this.#frameSize;
  }

  /** It may change between frames. */
  get frameDurationMs(): number {
    return (1000 * this.#frameSize) / this.sampleRate;
  }

  set frameDurationMs(duration: number) {
    this.checkNothingWaits();
    this.#frameSize = (checkChoice('frameDurationMs', duration, FRAME_DURATIONS) * this.sampleRate) / 1000;
  }

  get delay(): number {
    return this.#get(request.OPUS_GET_LOOKAHEAD_REQUEST);
  }

  /** A smaller target for `encodeInto` works too, and limits the bitrate of that packet. */
  get maxPacketBytes(): number {
    const frames = Math.ceil((50 * this.#frameSize) / this.sampleRate);
    return Math.min(this.config.streams * (1277 * frames + 2), this.#byteLimit);
  }

  /** The bitrate that the encoder aims at, which it keeps within 300 kbit/s for each channel. */
  get bitrate(): number {
    const { bitrate } = this.settings.values;
    const { channels, sampleRate } = this;
    const plain = this.config.mappingFamily === 0;
    if (typeof bitrate === 'number')
      return Math.min(
        Math.max(Math.floor(bitrate), plain ? 0 : MIN_BITRATE * channels),
        MAX_CHANNEL_BITRATE * channels,
      );
    if (!plain) return this.#get(request.OPUS_GET_BITRATE_REQUEST);
    // Before its first frame, libopus would answer for frames of 2.5 ms.
    const packetRate = sampleRate / this.#frameSize;
    return Math.floor(
      bitrate === 'max' ? 8 * this.maxPacketBytes * packetRate : 60 * packetRate + sampleRate * channels,
    );
  }

  set bitrate(bitrate: OpusEncoderSettings['bitrate']) {
    this.settings.set('bitrate', bitrate);
  }

  /** The bandwidth that the last packet was given. */
  get codedBandwidth(): OpusBandwidth | undefined {
    return bandwidthOf(this.#get(request.OPUS_GET_BANDWIDTH_REQUEST));
  }

  /** Whether the last packet was one of silence under `dtx`. With several streams it is always false. */
  get inDtx(): boolean {
    return this.#get(request.OPUS_GET_IN_DTX_REQUEST) === 1 && this.config.mappingFamily === 0;
  }

  /** The entropy coder's state after the last packet, which a decoder of it ends with too. */
  get finalRange(): number {
    return this.#get(request.OPUS_GET_FINAL_RANGE_REQUEST) >>> 0;
  }

  /** An independent encoder that is at the same point of the same stream. */
  clone(): OpusEncoder {
    this.checkAlive();
    const copy = new OpusEncoder({
      ...this.#options,
      ...this.settings.values,
      frameDurationMs: this.frameDurationMs,
    });
    copy.#state.copyFrom(this.#state);
    copy.continueFrom(this);
    return copy;
  }

  /** @internal */
  protected encodeFrame(output: number, capacity: number): number {
    const { layout, channels } = this;
    const frames = this.#frameSize;
    const { heap, shorts, floats } = this.#state.methods;
    const pcm = plainAddress(heap, layout, channels, frames);
    moveSamples(heap, layout, pcm, channels, frames, true);
    if (!layout.shorts) heap.wasm.clipPcm(pcm, frames * channels, pcm, HEADROOM);
    const least = 3 * this.config.streams;
    const length =
      capacity < least
        ? OPUS_BUFFER_TOO_SMALL
        : (layout.shorts ? shorts : floats)(this.#state.address, pcm, frames, output, capacity);
    return this.checkResult(length, capacity);
  }

  /** @internal */
  protected checkResult(length: number, capacity: number): number {
    if (length >= 0) return length;
    if (length !== OPUS_BUFFER_TOO_SMALL)
      throw new CodecError('internal', `libopus could not encode a frame (code ${length}).`);
    throw new CodecError(
      'invalid-argument',
      `${capacity} bytes are too few for a packet. A target of ${this.maxPacketBytes} holds any.`,
    );
  }

  /** @internal */
  protected resetState(): void {
    this.settings.restart();
  }

  #get(which: number): number {
    this.checkAlive();
    return this.#state.get(which);
  }
}
