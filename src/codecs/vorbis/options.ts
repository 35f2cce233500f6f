// The settings of the Vorbis encoder, apart from their checks, as every call that writes a file knows their names.

/** Bitrates are bits per second for all channels together. */
export interface VorbisEncoderSettings {
  /** From -1 to 10, and 3 by default. */
  readonly quality?: number;
  /** Picks the quality that gives about this bitrate. With `managed`, it is the average. */
  readonly bitrate?: number;
  /** Holds the bitrate, which costs quality and time. `minBitrate` and `maxBitrate` switch it on. */
  readonly managed?: boolean;
  readonly minBitrate?: number;
  readonly maxBitrate?: number;
  /** How far the limits may be passed for a while: two seconds' worth by default. */
  readonly reservoirBits?: number;
  /** From 0, which saves bits for attacks, to 1, which spends them. 0.1 by default. */
  readonly reservoirBias?: number;
  /** The least time in which a managed average goes from its lowest to its highest rate. 1.5 by default. */
  readonly dampingSeconds?: number;
  /** From 2000 up. By default it follows from the quality. */
  readonly lowpassHz?: number;
  /** From -15 to 0, which is the default. Lower gives attacks more bits. */
  readonly impulseNoiseDb?: number;
  /** Whether stereo and 5.1 are coded together, which is the default. */
  readonly coupling?: boolean;
  /** @internal Picks the quality, where that is not to follow from the average. */
  readonly tuningBitrate?: number;
}

export const SETTING_NAMES: readonly (keyof VorbisEncoderSettings)[] = [
  'quality',
  'bitrate',
  'managed',
  'minBitrate',
  'maxBitrate',
  'reservoirBits',
  'reservoirBias',
  'dampingSeconds',
  'lowpassHz',
  'impulseNoiseDb',
  'coupling',
];
