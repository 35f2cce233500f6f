// WAV with pictures and chapters, which go into its ID3 chunk. timbrel/wav does without them, to stay small.

import type { MuxerFormat } from '../../core/muxer.js';
import { chaptersOf } from '../../metadata/chapters.js';
import { writeId3Tag } from '../../metadata/id3-tag-writer.js';
import { wavFormat, wavMuxer } from './wav-muxer.js';

export const fullWavFormat: MuxerFormat = {
  ...wavFormat,
  options: ['tags', 'pictures', 'chapters'],
  create(setup) {
    const { config, metadata } = setup;
    if (metadata.pictures.length === 0 && chaptersOf(metadata).length === 0) return wavMuxer(setup);
    return wavMuxer(setup, (frames) =>
      writeId3Tag(metadata, Number.isFinite(frames) ? frames / config.sampleRate : 0),
    );
  },
};
