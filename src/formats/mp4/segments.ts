// The two kinds of piece that fragmented MP4 is made of (ISO/IEC 14496-12, section 8.8), as HLS, DASH and MediaSource
// take them: one that describes the track, and any number with its packets.

import { type Bytes, concat, type Field, totalLength } from '../../core/bytes.js';
import type { CodecConfig, Packet } from '../../core/packet.js';
import { box, fullBox, mediaDataHeader, u32, words, zeros } from './box-writer.js';
import { AUDIO_TRACK, audioTrackBox, fileTypeBox, movieHeader } from './movie-writer.js';
import { rollDescription, rollMembers, samplerFor, writeSampleEntry } from './sample-entry-writer.js';
import { SampleTableWriter } from './sample-table-writer.js';

/** The flags of a sample that a decoder can start with. */
const INDEPENDENT = 0x2000000;
/** The flags of a tfhd box. */
const [HAS_DEFAULT_FLAGS, BASE_IS_FRAGMENT] = [0x20, 0x20000];
/** The flags of a trun box. */
const [HAS_DATA_OFFSET, HAS_DURATIONS, HAS_SIZES] = [1, 0x100, 0x200];
/** The packets are not known yet, so those of Opus are taken to last the usual 20 ms. */
const USUAL_OPUS_FRAMES = 960;

/**
 * Returns the segment that comes before all others. It has an edit that leaves out `config.delay`. `length` is the
 * samples that are heard, if that is known, and does not change the size of the segment. `userData` is a udta box.
 */
export function writeInitSegment(config: CodecConfig, length = 0, userData: Field = ''): Bytes {
  const track = audioTrackBox(config, {
    width: 8,
    length,
    mediaDuration: 0,
    sampleEntry: writeSampleEntry(config),
    tables: [new SampleTableWriter().write(0), rollDescription(config, USUAL_OPUS_FRAMES)],
  });
  const extension = box(
    'mvex',
    length > 0 ? fullBox('mehd', 1, 0, [8, length]) : box('free', zeros(12)),
    fullBox('trex', 0, 0, u32(AUDIO_TRACK), u32(1), zeros(8), u32(INDEPENDENT)),
  );
  const movie = box('moov', movieHeader(config.sampleRate, length, 8), track, extension, userData);
  return concat([fileTypeBox('iso5', 'iso6', 'mp41'), movie]);
}

/**
 * Returns a fragment with packets that follow each other. `sequenceNumber` counts the fragments from 1. `startTime`
 * counts samples from the start of the stream's first packet, so it is a packet's position plus `config.delay`.
 */
export function writeMediaSegment(
  config: CodecConfig,
  packets: readonly Packet[],
  sequenceNumber: number,
  startTime: number,
): Bytes {
  const samples = packets.map(samplerFor(config));
  const entries = words(packets.flatMap(({ duration }, i) => [duration, samples[i].length]));
  const dataHeader = mediaDataHeader(totalLength(samples));
  const fragment = (dataOffset: number) =>
    box(
      'moof',
      fullBox('mfhd', 0, 0, u32(sequenceNumber)),
      box(
        'traf',
        fullBox('tfhd', 0, HAS_DEFAULT_FLAGS | BASE_IS_FRAGMENT, u32(AUDIO_TRACK), u32(INDEPENDENT)),
        fullBox('tfdt', 1, 0, [8, startTime]),
        fullBox(
          'trun',
          0,
          HAS_DATA_OFFSET | HAS_DURATIONS | HAS_SIZES,
          u32(packets.length),
          u32(dataOffset),
          entries,
        ),
        rollMembers(config, packets.length),
      ),
    );
  return concat([fragment(fragment(0).length + dataHeader.length), dataHeader, ...samples]);
}
