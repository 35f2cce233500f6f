import { checkChoice } from '../../../bindings/checks.js';
import { wrongArgument } from '../../../bindings/error.js';
import * as opus from '../../../bindings/opus/constants.js';
import * as request from '../../../bindings/opus/requests.js';
import {
  BANDWIDTHS,
  type Controls,
  choice,
  flag,
  integer,
  type OpusBandwidth,
  type ToCode,
} from './settings.js';

/** Each is an option of the constructor, and a property that may change between frames. */
export interface OpusEncoderSettings {
  /** 'audio' by default. 'voip' favours speech, and 'lowdelay' saves 4 ms. Fixed once a stream has started. */
  application: 'voip' | 'audio' | 'lowdelay';
  /** Bits per second, for all channels together. */
  bitrate: number | 'auto' | 'max';
  /** From 0 to 10, which is the default. */
  complexity: number;
  /** On by default. Off gives packets of equal size. */
  vbr: boolean;
  /** On by default, which keeps the bitrate steady over a few frames. */
  vbrConstraint: boolean;
  /** Adds a rough copy of the last frame if `packetLossPercent` is above 0. 'keep-mode' never leaves music mode for it. */
  fec: boolean | 'keep-mode';
  /** The loss to expect, from 0 to 100. */
  packetLossPercent: number;
  /** In silence, gives packets of one or two bytes, which need not be sent. */
  dtx: boolean;
  bandwidth: OpusBandwidth | 'auto';
  maxBandwidth: OpusBandwidth;
  signal: 'voice' | 'music' | 'auto';
  forceChannels: 1 | 2 | 'auto';
  /** The bits of the input that are signal, from 8 to 24. */
  lsbDepth: number;
  /** Makes frames almost independent, at a cost in quality. */
  predictionDisabled: boolean;
  /** Keeps stereo fit for a mono downmix. */
  phaseInversionDisabled: boolean;
}

export const applicationCode: ToCode = (name, value) =>
  ({
    voip: opus.OPUS_APPLICATION_VOIP,
    audio: opus.OPUS_APPLICATION_AUDIO,
    lowdelay: opus.OPUS_APPLICATION_RESTRICTED_LOWDELAY,
  })[checkChoice(name, value, ['voip', 'audio', 'lowdelay'] as const)];

/** libopus would raise anything lower, which would hide a bitrate that was given in kbit/s. */
export const MIN_BITRATE = 500;

const bitrateCode: ToCode = (name, value) => {
  if (value === 'auto' || value === 'max') return value === 'max' ? opus.OPUS_BITRATE_MAX : opus.OPUS_AUTO;
  if (typeof value === 'number' && value >= MIN_BITRATE && value < 2 ** 31) return Math.floor(value);
  throw wrongArgument(name, `'auto', 'max' or bits per second from ${MIN_BITRATE} up, such as 96000`, value);
};

export function encoderControls(): Controls<OpusEncoderSettings> {
  return {
    application: [request.OPUS_SET_APPLICATION_REQUEST, applicationCode],
    bitrate: [request.OPUS_SET_BITRATE_REQUEST, bitrateCode],
    complexity: [request.OPUS_SET_COMPLEXITY_REQUEST, integer(0, 10)],
    vbr: [request.OPUS_SET_VBR_REQUEST, flag],
    vbrConstraint: [request.OPUS_SET_VBR_CONSTRAINT_REQUEST, flag],
    fec: [request.OPUS_SET_INBAND_FEC_REQUEST, choice([false, true, 'keep-mode'], 0)],
    packetLossPercent: [request.OPUS_SET_PACKET_LOSS_PERC_REQUEST, integer(0, 100)],
    dtx: [request.OPUS_SET_DTX_REQUEST, flag],
    bandwidth: [
      request.OPUS_SET_BANDWIDTH_REQUEST,
      choice([...BANDWIDTHS, 'auto'], opus.OPUS_BANDWIDTH_NARROWBAND),
    ],
    maxBandwidth: [
      request.OPUS_SET_MAX_BANDWIDTH_REQUEST,
      choice(BANDWIDTHS, opus.OPUS_BANDWIDTH_NARROWBAND),
    ],
    signal: [request.OPUS_SET_SIGNAL_REQUEST, choice(['voice', 'music', 'auto'], opus.OPUS_SIGNAL_VOICE)],
    forceChannels: [request.OPUS_SET_FORCE_CHANNELS_REQUEST, choice([1, 2, 'auto'], 1)],
    lsbDepth: [request.OPUS_SET_LSB_DEPTH_REQUEST, integer(8, 24)],
    predictionDisabled: [request.OPUS_SET_PREDICTION_DISABLED_REQUEST, flag],
    phaseInversionDisabled: [request.OPUS_SET_PHASE_INVERSION_DISABLED_REQUEST, flag],
  };
}

export const ENCODER_DEFAULTS: Readonly<OpusEncoderSettings> = {
  application: 'audio',
  bitrate: 'auto',
  complexity: 10,
  vbr: true,
  vbrConstraint: true,
  fec: false,
  packetLossPercent: 0,
  dtx: false,
  bandwidth: 'auto',
  maxBandwidth: 'fullband',
  signal: 'auto',
  forceChannels: 'auto',
  lsbDepth: 24,
  predictionDisabled: false,
  phaseInversionDisabled: false,
};
