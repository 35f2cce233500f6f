// The API of @discordjs/opus. Errors have its types, and the messages that bots are known to match.

const opus = require('timbrel/opus');

const MAX_FRAME_SIZE = 5760;
const packetRoom = Buffer.alloc(3 * 1276);
const pcmRoom = Buffer.alloc(4 * MAX_FRAME_SIZE);

/**
 * @param {string} names
 * @param {unknown[]} values
 */
function checkNumbers(names, ...values) {
  if (values.includes(undefined)) throw new RangeError(`Expected ${values.length} arguments: ${names}`);
  if (values.some((value) => typeof value !== 'number'))
    throw new TypeError(`Expected ${names} to be numbers`);
}

/** @param {unknown} bytes */
function checkBuffer(bytes) {
  if (bytes === undefined) throw new RangeError('Expected 1 argument');
  if (!ArrayBuffer.isView(bytes)) throw new TypeError('Provided input needs to be a buffer');
  return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

class OpusEncoder {
  #rate;
  #channels;
  /** @type {opus.opus_encoder_t | null} */
  #encoderState = null;
  /** @type {opus.opus_decoder_t | null} */
  #decoderState = null;

  /**
   * @param {number} rate
   * @param {number} channels
   */
  constructor(rate, channels) {
    checkNumbers('rate and channels', rate, channels);
    this.#rate = rate | 0;
    this.#channels = channels | 0;
  }

  /** Each direction is set up at its first use, as most objects serve only one. */
  get #encoder() {
    this.#encoderState ??= opus.opus_encoder_create(this.#rate, this.#channels, opus.OPUS_APPLICATION_AUDIO);
    return this.#encoderState ?? this.#refuse('encoder');
  }

  get #decoder() {
    this.#decoderState ??= opus.opus_decoder_create(this.#rate, this.#channels);
    return this.#decoderState ?? this.#refuse('decoder');
  }

  /**
   * @param {string} kind
   * @returns {never}
   */
  #refuse(kind) {
    const cure = 'Opus has 1 or 2 channels at 8000, 12000, 16000, 24000 or 48000 Hz';
    throw new Error(`Could not create ${kind} for ${this.#channels} channels at ${this.#rate} Hz. ${cure}`);
  }

  /** @param {Uint8Array} pcm */
  encode(pcm) {
    const bytes = checkBuffer(pcm);
    const frames = Math.floor(bytes.length / 2 / this.#channels);
    const length = opus.opus_encode(this.#encoder, bytes, frames, packetRoom, packetRoom.length);
    if (length < 0) throw new Error(`Could not encode the data: ${frames} samples are not a frame of Opus`);
    return Buffer.from(packetRoom.subarray(0, length));
  }

  /** @param {Uint8Array} packet */
  decode(packet) {
    const bytes = checkBuffer(packet);
    const frames = opus.opus_decode(this.#decoder, bytes, bytes.length, pcmRoom, MAX_FRAME_SIZE);
    if (frames >= 0) return Buffer.from(pcmRoom.subarray(0, 2 * this.#channels * frames));
    throw new TypeError(
      frames === opus.OPUS_INVALID_PACKET
        ? 'The compressed data passed is corrupted'
        : opus.opus_strerror(frames),
    );
  }

  /**
   * @param {number} ctl
   * @param {number} value
   */
  applyEncoderCTL(ctl, value) {
    checkNumbers('ctl and value', ctl, value);
    if (opus.opus_encoder_ctl(this.#encoder, ctl | 0, value | 0) < 0)
      throw new TypeError('Invalid ctl / value');
  }

  /**
   * @param {number} ctl
   * @param {number} value
   */
  applyDecoderCTL(ctl, value) {
    checkNumbers('ctl and value', ctl, value);
    if (opus.opus_decoder_ctl(this.#decoder, ctl | 0, value | 0) < 0)
      throw new TypeError('Invalid ctl / value');
  }

  /** @param {number} bitrate */
  setBitrate(bitrate) {
    checkNumbers('bitrate', bitrate);
    if (opus.opus_encoder_ctl(this.#encoder, opus.OPUS_SET_BITRATE(bitrate | 0)) < 0)
      throw new TypeError('Invalid bitrate');
  }

  getBitrate() {
    const bitrate = new Int32Array(1);
    opus.opus_encoder_ctl(this.#encoder, opus.OPUS_GET_BITRATE(bitrate));
    return bitrate[0];
  }
}

exports.OpusEncoder = OpusEncoder;
