// The formats that can be written. This is apart from the registry, so that a page which only reads has no encoder.

import type { EncodeOptions, WritableFormat } from './format.js';

export const WRITABLE: Readonly<Record<EncodeOptions['format'], () => Promise<WritableFormat>>> = {
  opus: async () => (await import('./formats/opus/writer.js')).opus,
  vorbis: async () => (await import('./formats/vorbis/writer.js')).vorbis,
  lc3: async () => (await import('./formats/lc3-writer.js')).lc3,
  lc3plus: async () => (await import('./formats/lc3plus-writer.js')).lc3plus,
  g192: async () => (await import('./formats/lc3plus-writer.js')).g192,
  qcp: async () => (await import('./formats/qcelp-writer.js')).qcp,
  pkt: async () => (await import('./formats/qcelp-writer.js')).pkt,
  wav: async () => (await import('./formats/wav.js')).wav,
};

export const EXTENSIONS: Readonly<Record<string, EncodeOptions['format']>> = {
  '.opus': 'opus',
  '.ogg': 'vorbis',
  '.oga': 'vorbis',
  '.lc3': 'lc3',
  '.lc3plus': 'lc3plus',
  '.g192': 'g192',
  '.qcp': 'qcp',
  '.pkt': 'pkt',
  '.wav': 'wav',
  '.wave': 'wav',
};
