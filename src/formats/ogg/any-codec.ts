// Opens an Ogg file of any codec that can be read. Code for one codec alone passes its mapping to `openOgg`.

import type { Demuxer } from '../../core/demuxer.js';
import type { Task } from '../../core/task.js';
import type { DemuxContext } from '../format.js';
import { addedCodecs } from './added-codecs.js';
import { isFlacHeader } from './identify.js';
import { type OggMapping, OPUS_MAPPING, VORBIS_MAPPING } from './mappings.js';
import { openOgg } from './ogg-demuxer.js';

const FLAC_MAPPING: OggMapping = {
  name: 'flac',
  matches: isFlacHeader,
  createReader: async ({ warn }) => (await import('./flac-mapping.js')).flacHeaderReader(warn),
};

/** The codecs that a user has added come first. */
export function openAnyOgg(context: DemuxContext): Task<Demuxer> {
  const added = addedCodecs.map(
    (codec): OggMapping => ({
      name: codec.name,
      matches: (packet) => codec.matches(packet),
      createReader: async (context) => (await import('./added-mapping.js')).addedHeaderReader(codec, context),
    }),
  );
  return openOgg(context, [...added, OPUS_MAPPING, VORBIS_MAPPING, FLAC_MAPPING]);
}
