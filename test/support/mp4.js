// Builds small MP4 files, box by box.

import { range } from './signals.js';

/** A big-endian integer of some bytes. A negative one is in two's complement. */
export const int = (bytes, value) =>
  Buffer.from(
    BigInt.asUintN(8 * bytes, BigInt(value))
      .toString(16)
      .padStart(2 * bytes, '0'),
    'hex',
  );

/** Numbers take four bytes, strings a byte for each letter, and lists are flattened. */
const pack = (...parts) =>
  Buffer.concat(
    parts
      .flat(Infinity)
      .filter((part) => part !== undefined && part !== false)
      .map((part) =>
        typeof part === 'number'
          ? int(4, part)
          : typeof part === 'string'
            ? Buffer.from(part, 'latin1')
            : part,
      ),
  );

export function box(type, ...parts) {
  const body = pack(...parts);
  return pack(8 + body.length, type, body);
}

const table = (type, rows, version = 0) => box(type, version << 24, rows.length, rows);

/** A sound description. `extra` is what follows the fields of version 0. */
export const soundEntry = (
  type,
  { sampleRate = 8000, channels = 1, bits = 16, version = 0 } = {},
  ...extra
) =>
  box(type, 0, 1, int(2, version), int(6, 0), int(2, channels), int(2, bits), 0, sampleRate * 65536, extra);

export const opusEntry = ({ channels, delay }) =>
  soundEntry(
    'Opus',
    { sampleRate: 48000, channels },
    box('dOps', int(1, 0), int(1, channels), int(2, delay), 48000, int(3, 0)),
  );

export function mpeg4Entry(objectType, description, format) {
  const descriptor = (tag, ...parts) => pack(int(1, tag), int(1, pack(parts).length), parts);
  const config = descriptor(4, int(1, objectType), int(12, 0), descriptor(5, Buffer.from(description)));
  return soundEntry('mp4a', format, box('esds', 0, descriptor(3, int(3, 0), config)));
}

/** An item of an ilst box. A string is text, and other values come with the number of their type. */
export const item = (type, value, dataType = 1) =>
  box(type, box('data', dataType, 0, typeof value === 'string' ? Buffer.from(value) : value));

export const freeItem = (name, value) =>
  box(
    '----',
    box('mean', 0, 'com.apple.iTunes'),
    box('name', 0, name),
    box('data', 1, 0, Buffer.from(value)),
  );

export const itunesTags = (...items) =>
  box('udta', box('meta', 0, box('hdlr', 0, 0, 'mdir', 0, 0, 0), box('ilst', items)));

function runsOf(durations) {
  const runs = [];
  for (const duration of durations) {
    if (runs.at(-1)?.[1] === duration) runs.at(-1)[0]++;
    else runs.push([1, duration]);
  }
  return runs;
}

const durationsOf = ({ samples, durations }) =>
  Array.isArray(durations) ? durations : samples.map(() => durations);

/**
 * A track has `entry`, `timescale`, `samples` and their `durations`, and may have `perChunk`, `handler`, `flags`, `edits` as
 * [duration, media time, speed], and `boxes` for the trak box. `tables` replaces boxes of the stbl box by their types.
 */
function trak(track, id, offsets, wide) {
  const {
    entry,
    timescale,
    samples,
    perChunk = 4,
    handler = 'soun',
    flags = 1,
    edits,
    boxes,
    tables,
  } = track;
  const width = wide ? 8 : 4;
  const editRows = edits?.map(([duration, time, speed = 1]) => [
    int(width, duration),
    int(width, time),
    speed * 65536,
  ]);
  const stbl = {
    stsd: table('stsd', [entry].flat()),
    stts: table('stts', runsOf(durationsOf(track))),
    stsc: table('stsc', [[1, perChunk, 1]]),
    stsz: box(
      'stsz',
      0,
      0,
      samples.length,
      samples.map(({ length }) => length),
    ),
    stco: table(
      wide ? 'co64' : 'stco',
      offsets.map((offset) => int(width, offset)),
    ),
    ...tables,
  };
  const mdhd = box(
    'mdhd',
    wide ? 1 << 24 : 0,
    int(2 * width, 0),
    timescale,
    int(width, 0),
    int(2, 0x55c4),
    int(2, 0),
  );
  return box(
    'trak',
    box('tkhd', flags, 0, 0, id),
    edits && box('edts', table('elst', editRows, wide ? 1 : 0)),
    boxes,
    box(
      'mdia',
      mdhd,
      box('hdlr', 0, 0, handler, 0, 0, 0),
      box('minf', track.dinf, box('stbl', Object.values(stbl))),
    ),
  );
}

const FTYP = box('ftyp', 'isom', 0, 'isom');

const moov = (traks, { timescale = 1000, boxes }) =>
  box('moov', box('mvhd', 0, 0, 0, timescale, 0), traks, boxes);

/**
 * Returns a file whose chunks take turns among the tracks. With `wide`, sizes, offsets and times have 64 bits. `skipped`
 * bytes are counted at the start of the mdat box but left out, for a source that makes them up.
 */
export function mp4File(tracks, options = {}) {
  const { moovLast, wide, skipped = 0 } = options;
  const chunks = [];
  for (let turn = 0; tracks.some(({ samples, perChunk = 4 }) => turn * perChunk < samples.length); turn++)
    for (const [i, { samples, perChunk = 4 }] of tracks.entries())
      if (turn * perChunk < samples.length)
        chunks.push([i, Buffer.concat(samples.slice(turn * perChunk, (turn + 1) * perChunk))]);
  const data = Buffer.concat(chunks.map(([, bytes]) => bytes));
  const mdatHeader = wide
    ? pack(1, 'mdat', int(8, 16 + skipped + data.length))
    : pack(8 + data.length, 'mdat');
  function header(start) {
    const offsets = tracks.map(() => []);
    let at = start + skipped;
    for (const [i, { length }] of chunks) {
      offsets[i].push(at);
      at += length;
    }
    return moov(
      tracks.map((track, i) => trak(track, i + 1, offsets[i], wide)),
      options,
    );
  }
  const start = FTYP.length + mdatHeader.length;
  return moovLast
    ? pack(FTYP, mdatHeader, data, header(start))
    : pack(FTYP, header(start + header(0).length), mdatHeader, data);
}

/**
 * Returns the `header` and the `fragments` of one track, and the two kinds of index for them. `timeOf` gives the stated
 * time of a fragment from the sum of the durations before it, or undefined for none. `padding` follows each one's samples.
 */
export function fragmentedParts(
  track,
  { perFragment = 10, timeOf = (time) => time, padding = 0, ...options } = {},
) {
  const durations = durationsOf(track);
  const mvex = box('mvex', box('trex', 0, 1, 1, 0, 0, 0));
  const header = pack(
    FTYP,
    moov(trak({ ...track, samples: [], durations: [] }, 1, []), { ...options, boxes: mvex }),
  );
  const times = [0];
  const fragments = range(Math.ceil(track.samples.length / perFragment), (i) => {
    const samples = track.samples.slice(i * perFragment, (i + 1) * perFragment);
    const rows = samples.map(({ length }, k) => [durations[i * perFragment + k], length]);
    const time = timeOf(times[i], i);
    times.push(rows.reduce((sum, [duration]) => sum + duration, times[i]));
    const tfdt = time !== undefined && box('tfdt', 1 << 24, int(8, time));
    const moof = (offset) =>
      box(
        'moof',
        box('mfhd', 0, i + 1),
        box('traf', box('tfhd', 0x20000, 1), tfdt, box('trun', 0x301, rows.length, offset, rows)),
      );
    return pack(moof(moof(0).length + 8), box('mdat', samples, Buffer.alloc(padding)));
  });
  const references = fragments.map(({ length }, i) => [length, times[i + 1] - times[i], 0]);
  let offset = header.length;
  const entries = fragments.map(({ length }, i) => {
    offset += length;
    return [times[i], offset - length, int(3, 0x010101)];
  });
  const tfra = box('tfra', 0, 1, 0, entries.length, entries);
  return {
    header,
    fragments,
    sidx: box('sidx', 0, 1, track.timescale, 0, 0, references.length, references),
    mfra: box('mfra', tfra, box('mfro', 0, tfra.length + 24)),
  };
}

export function fragmentedFile(track, options = {}) {
  const { header, fragments, sidx, mfra } = fragmentedParts(track, options);
  return pack(header, options.index === 'sidx' && sidx, fragments, options.index === 'mfra' && mfra);
}

/** A track of 16-bit PCM at 8000 Hz whose samples count up from 1, in packets of `frames`. */
export function countingTrack(length, frames = 100) {
  const bytes = Buffer.from(Int16Array.from({ length }, (_, i) => 1 + (i % 32000)).buffer);
  const samples = range(length / frames, (i) => bytes.subarray(2 * i * frames, 2 * (i + 1) * frames));
  return { entry: soundEntry('sowt'), timescale: 8000, samples, durations: frames };
}

/** The track of a config and packets of Opus. */
export const opusTrack = ({ config, packets }) => ({
  entry: opusEntry(config),
  timescale: 48000,
  samples: packets.map(({ data }) => data),
  durations: packets.map(({ duration }) => duration),
});

/** A frame of mono AAC-LC without bands. */
export const SILENT_AAC = Buffer.of(0x00, 0xc8, 0x00, 0x07);
export const aacTrack = (count, sampleRate = 8000) => ({
  entry: mpeg4Entry(0x40, int(2, 0x1008 | ({ 8000: 11, 11025: 10 }[sampleRate] << 7)), { sampleRate }),
  timescale: 8000,
  samples: range(count, () => SILENT_AAC),
  durations: 1024,
});
