// Copies a file, or a part of it, through the muxers of MP3, ADTS and MP4.

import { remuxAudio } from 'timbrel';
import { attempt } from '../expectations.js';

export function copyAtRandom(random, file, formats) {
  const format = random.pick(formats);
  const options = {
    format,
    maxDurationSeconds: 60,
    ...(format === 'm4a' && { fragmented: random() < 0.5 }),
    ...(random() < 0.5 && { startSeconds: 0.3 * random() }),
  };
  return attempt(() => remuxAudio(file, options));
}
