// The API of opusscript, with its error messages.

const opus = require('timbrel/opus');

const ERRORS = [
  'OK',
  'Bad argument',
  'Buffer too small',
  'Internal error',
  'Invalid packet',
  'Unimplemented',
  'Invalid state',
  'Memory allocation fail',
];

/**
 * @param {string} action
 * @param {number} result
 */
function checked(action, result) {
  if (result < 0) throw new Error(`${action} error: ${ERRORS[-result]}`);
  return result;
}

class OpusScript {
  static Application = {
    VOIP: opus.OPUS_APPLICATION_VOIP,
    AUDIO: opus.OPUS_APPLICATION_AUDIO,
    RESTRICTED_LOWDELAY: opus.OPUS_APPLICATION_RESTRICTED_LOWDELAY,
  };
  static Error = Object.fromEntries(ERRORS.map((name, index) => [-index, name]));
  static VALID_SAMPLING_RATES = [8000, 12000, 16000, 24000, 48000];
  static MAX_PACKET_SIZE = 3828;
  /** Holds the longest frame. Results are copied out of it. */
  static #room = Buffer.alloc(4 * 5760);

  /** @type {opus.opus_encoder_t | null} */
  #encoder = null;
  /** @type {opus.opus_decoder_t | null} */
  #decoder = null;
  #deleted = false;

  /**
   * @param {number} samplingRate
   * @param {number} [channels]
   * @param {number} [application]
   * @param {{ wasm?: boolean }} [options]
   */
  constructor(samplingRate, channels, application, options) {
    this.samplingRate = samplingRate;
    this.channels = channels || 1;
    this.application = application || opus.OPUS_APPLICATION_AUDIO;
    this.options = { wasm: true, ...options };
    for (const [name, value, valid] of /** @type {const} */ ([
      ['sampling rate', samplingRate, OpusScript.VALID_SAMPLING_RATES],
      ['channel count', this.channels, [1, 2]],
      ['application', this.application, Object.values(OpusScript.Application)],
    ])) {
      if (!valid.some((one) => one === value)) throw new RangeError(`${value} is an invalid ${name}.`);
    }
  }

  /** @param {string} action */
  #encoderFor(action) {
    if (this.#deleted) checked(action, opus.OPUS_INVALID_STATE);
    this.#encoder ??= opus.opus_encoder_create(this.samplingRate, this.channels, this.application);
    return this.#encoder;
  }

  /** @param {string} action */
  #decoderFor(action) {
    if (this.#deleted) checked(action, opus.OPUS_INVALID_STATE);
    this.#decoder ??= opus.opus_decoder_create(this.samplingRate, this.channels);
    return this.#decoder;
  }

  /**
   * @param {Uint8Array} pcm
   * @param {number | null} [frameSize]
   */
  encode(pcm, frameSize) {
    const room = OpusScript.#room;
    const frames = (frameSize ?? pcm?.byteLength / 2 / this.channels) | 0;
    const length = opus.opus_encode(
      this.#encoderFor('Encode'),
      pcm,
      frames,
      room,
      OpusScript.MAX_PACKET_SIZE,
    );
    return Buffer.from(room.subarray(0, checked('Encode', length)));
  }

  /** @param {Uint8Array} packet */
  decode(packet) {
    const room = OpusScript.#room;
    // The original conceals an empty packet as 2880 samples.
    const most = packet?.length ? 5760 : 2880;
    const frames = opus.opus_decode(this.#decoderFor('Decode'), packet, packet?.length, room, most);
    return Buffer.from(room.subarray(0, 2 * this.channels * checked('Decode', frames)));
  }

  /**
   * @param {number} ctl
   * @param {number} value
   */
  encoderCTL(ctl, value) {
    checked('Encoder CTL', opus.opus_encoder_ctl(this.#encoderFor('Encoder CTL'), ctl | 0, value | 0));
  }

  /** @param {number} bitrate */
  setBitrate(bitrate) {
    this.encoderCTL(opus.OPUS_SET_BITRATE_REQUEST, bitrate);
  }

  /**
   * @param {number} ctl
   * @param {number} value
   */
  decoderCTL(ctl, value) {
    checked('Decoder CTL', opus.opus_decoder_ctl(this.#decoderFor('Decoder CTL'), ctl | 0, value | 0));
  }

  delete() {
    this.#deleted = true;
    this.#encoder?.dispose();
    this.#decoder?.dispose();
  }
}

module.exports = OpusScript;
