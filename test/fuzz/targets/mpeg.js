// MP3 and ADTS files, with the tags at both of their ends.

import { ape, file, id3, id3Frame, id3v1, infoFrame, lameFrames, lyrics3 } from '../../support/mpeg-files.js';
import { bigEndian } from '../../support/msb-writer.js';
import { png } from '../../support/ogg.js';
import { attempt } from '../expectations.js';
import { corpus, fromFfmpeg } from '../material.js';
import { mutate } from '../mutate.js';
import { copyAtRandom } from './copying.js';
import { readAudio } from './files.js';

export const mpeg = {
  async material() {
    const constant = await lameFrames({ bitrate: 64, seconds: 0.3 });
    const variable = await lameFrames({ sampleRate: 22050, channels: 1, vbrQuality: 6, seconds: 0.4 });
    const opening = (version) =>
      id3(version, [
        ['TCON', '\0(17)(4)Rock'],
        ['COMM', '\0engiTunSMPB\0 0 210 270 3600'],
        ['APIC', file(Buffer.from('\0image/png\0\x03\0'), png())],
        ['CHAP', bigEndian('c\0', [4, 0], [4, 99], [8, 0], id3Frame(version, 'TIT2', '\0One'))],
      ]);
    const closing = [
      id3(4, [['TIT2', '\0End']], 0x10),
      ape({ Track: '1/2', 'Cover Art (Front)': file(Buffer.from('a\0'), png()) }),
      lyrics3({ LYR: 'La' }),
      id3v1({ title: 'End', genre: 1 }),
    ];
    return [
      file(opening(3), constant, closing),
      file(opening(4), infoFrame(variable), variable, closing, opening(3), infoFrame(constant), constant),
      ...fromFfmpeg('-f mp2', '-f adts', '-write_id3v2 1 -write_apetag 1 -f adts', '-c:a libmp3lame -f wav'),
      ...corpus('mp3', 'aac'),
    ];
  },
  async run(random, one, other) {
    const damaged = mutate(random, random() < 0.2 ? file(one, other) : one);
    await attempt(() => readAudio(random, damaged));
    await copyAtRandom(random, damaged, ['mp3', 'mp3', 'aac', 'm4a']);
  },
};
