// Speaker positions, as the bits of a WAV channel mask. Channels are in the order of their bits.

import { checkInteger } from '../../bindings/checks.js';

export const FRONT_LEFT = 0x1;
export const FRONT_RIGHT = 0x2;
export const FRONT_CENTER = 0x4;
export const LOW_FREQUENCY = 0x8;
export const BACK_LEFT = 0x10;
export const BACK_RIGHT = 0x20;
export const BACK_CENTER = 0x100;
export const SIDE_LEFT = 0x200;
export const SIDE_RIGHT = 0x400;

/** Mono, stereo, 3.0, quadraphonic, 5.0, 5.1, 6.1 and 7.1, as FLAC, Vorbis and Opus have them. */
const USUAL_MASKS = [0x4, 0x3, 0x7, 0x33, 0x37, 0x3f, 0x70f, 0x63f];

/** 0, which means that the channels have no positions, above eight channels. */
export function usualMask(channels: number): number {
  return USUAL_MASKS[channels - 1] ?? 0;
}

export function speakersOf(mask: number): number[] {
  return Array.from({ length: 18 }, (_, bit) => 1 << bit).filter((speaker) => mask & speaker);
}

/**
 * The speakers of a file that may state a mask. Surplus bits are ignored. With too few bits, the channels have no
 * positions, except that one or two channels are still mono or stereo.
 */
export function maskFor(channels: number, stated: number | undefined): number {
  if (stated === undefined || channels === 1) return usualMask(channels);
  const speakers = speakersOf(stated).slice(0, channels);
  if (speakers.length === channels) return speakers.reduce((mask, speaker) => mask | speaker);
  return channels === 2 ? usualMask(2) : 0;
}

/** A caller's mask, in which 0 means that the channels have no positions. */
export function checkMask(channels: number, given: unknown): number {
  if (given === undefined) return usualMask(channels);
  const mask = checkInteger('channelMask', given, 0, 2 ** 32 - 1);
  return mask && maskFor(channels, mask);
}

const VORBIS_PLACES = ['0', '01', '021', '0123', '02134', '021534', '0216534', '02175634'];

/** For each channel in WAV order, its place in the order of Vorbis and Opus. */
export function vorbisPlaces(channels: number): number[] {
  return Array.from({ length: channels }, (_, channel) =>
    Number(VORBIS_PLACES[channels - 1]?.[channel] ?? channel),
  );
}

export function toVorbisOrder<T>(channels: readonly T[]): T[] {
  const places = vorbisPlaces(channels.length);
  return channels.map((_, place) => channels[places.indexOf(place)]);
}
