// MP4 files, and Matroska files with the codecs and the chapters that come from them.

import { encodeAudio, remuxAudio } from 'timbrel';
import {
  aacTrack,
  box,
  countingTrack,
  fragmentedFile,
  freeItem,
  int,
  item,
  itunesTags,
  mp4File,
  opusTrack,
} from '../../support/mp4.js';
import { png } from '../../support/ogg.js';
import { readPackets } from '../../support/packets.js';
import { range } from '../../support/signals.js';
import { attempt } from '../expectations.js';
import { corpus, fromFfmpeg, sound } from '../material.js';
import { mutate, scribble, skewed } from '../mutate.js';
import { copyAtRandom } from './copying.js';
import { readAudio } from './files.js';

const READ_BOXES =
  /mvhd|tkhd|elst|mdhd|stsd|esds|dOps|dfLa|alac|chan|stts|stsc|stsz|stco|co64|trex|moof|tfhd|tfdt|trun|sidx|tfra|chap|chpl|data|mdat/g;

/** Damages the fields of boxes that are read, which are a small part of a file. */
function mutateBoxes(random, file) {
  const bytes = Buffer.from(file);
  const boxes = [...bytes.toString('latin1').matchAll(READ_BOXES)];
  if (boxes.length === 0 || random() < 0.3) return mutate(random, file);
  for (let left = 1 + skewed(random, 5); left > 0; left--) {
    const start = random.pick(boxes).index + random.pick([-4, 4, 8, 8, 12, 16]);
    scribble(random, bytes.subarray(start, start + random.pick([4, 12, 60])));
  }
  return bytes;
}

async function ownFiles(random) {
  const audio = { sampleRate: 48000, channelData: sound(random, { sampleRate: 48000 }, 24_000) };
  const opus = opusTrack(await readPackets(await encodeAudio(audio, { format: 'opus' })));
  const titles = range(3, (i) => Buffer.from(`\0\x02T${i}`));
  const text = {
    handler: 'text',
    entry: box('text'),
    timescale: 10,
    samples: titles,
    durations: 1,
    perChunk: 1,
  };
  const tags = [
    item('\xa9nam', 'Één'),
    item('trkn', int(8, 2 ** 32), 0),
    item('covr', png(), 14),
    freeItem('iTunSMPB', ' 0 840 80 1f40'),
  ];
  const boxes = [itunesTags(tags), box('udta', box('chpl', 0, int(1, 1), int(8, 0), '\x01A'))];
  const edits = [
    [50, -1],
    [100, 2000],
    [100, 500],
  ];
  return [opus, aacTrack(10), countingTrack(4000)].flatMap((track) => [
    mp4File([{ ...track, boxes: box('tref', box('chap', 2)) }, text], { boxes }),
    mp4File([{ ...track, edits }], { moovLast: true, wide: true }),
    fragmentedFile({ ...track, edits }, { perFragment: 3 }),
    // Only a large file is read by its index.
    ...['sidx', 'mfra'].map((index) =>
      fragmentedFile(track, { index, perFragment: 3, padding: 1_800_000 / track.samples.length }),
    ),
  ]);
}

export const mp4 = {
  async material(random) {
    const own = await ownFiles(random);
    const copies = await Promise.all(
      [own[0], own[5], own[6]].map((file) => remuxAudio(file, { format: 'mka' })),
    );
    return [
      ...own,
      ...copies.map(({ bytes }) => bytes),
      ...corpus('mp4', 'mka'),
      ...fromFfmpeg(
        ...['aac', 'alac', 'libmp3lame', 'adpcm_ms', 'adpcm_ima_qt', 'pcm_s24le -ac 6'].map(
          (codec) => `-c:a ${codec} -movflags delay_moov -frag_duration 100000 -f mov`,
        ),
        ...['libmp3lame', 'alac', 'adpcm_ms'].map((codec) => `-c:a ${codec} -f matroska`),
      ),
    ];
  },
  async run(random, original) {
    const file = mutateBoxes(random, original);
    // Damage can turn any PCM into floats, which are given as they are.
    const mayHoldNaN = /sowt|twos|in24|[ilf]pcm|fl32|fl64|A_MS/.test(Buffer.from(file).toString('latin1'));
    await attempt(() => readAudio(random, file, {}, mayHoldNaN));
    await attempt(() => remuxAudio(file, { format: 'mka', maxDurationSeconds: 60 }));
    await copyAtRandom(random, file, ['m4a', 'm4a', 'm4a', 'mp3', 'aac']);
  },
};
