// The codecs whose classes have the common shape, with the settings at which the gauges read them.

import { loadAudio } from './audio.mjs';

/**
 * @typedef {object} Codec
 * @property {string} label
 * @property {string} name that its classes start with, and its subpath in small letters
 * @property {'music' | 'speech'} kind
 * @property {{ sampleRate: number, channels: number, minRate?: string }} settings
 */

/** @type {Codec[]} */
export const CODECS = [
  { label: 'LC3', name: 'Lc3', kind: 'music', settings: { sampleRate: 48000, channels: 1 } },
  { label: 'LC3plus', name: 'Lc3plus', kind: 'music', settings: { sampleRate: 48000, channels: 1 } },
  { label: 'Opus', name: 'Opus', kind: 'music', settings: { sampleRate: 48000, channels: 2 } },
  {
    label: 'QCELP',
    name: 'Qcelp',
    kind: 'speech',
    settings: { sampleRate: 8000, channels: 1, minRate: 'full' },
  },
  { label: 'CELT', name: 'Celt', kind: 'music', settings: { sampleRate: 48000, channels: 2 } },
];

/**
 * @param {import('./race.mjs').Context} context
 * @param {Codec} codec
 */
export const audioFor = (context, { kind, settings }) => loadAudio(context, { kind, ...settings });
