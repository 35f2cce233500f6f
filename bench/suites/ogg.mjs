import { OggOpusMuxer } from 'timbrel/ogg';
import { OpusEncoder } from 'timbrel/opus';
import { loadAudio } from '../audio.mjs';
import { inHost, native } from '../runners.mjs';

const FORMAT = /** @type {const} */ ({ kind: 'music', sampleRate: 48000, channels: 2, bitrate: 128000 });
/** The audio is repeated, as it would otherwise take too little time to measure. */
const REPEATS = 20;

/** @type {import('../race.mjs').Suite} */
export function ogg(context) {
  return ['pages', 'packets'].map((unit) => ({
    title: `Ogg ${unit}, Opus at 128 kbit/s`,
    async prepare() {
      const packets = new OpusEncoder(FORMAT).push(loadAudio(context, FORMAT));
      const muxer = new OggOpusMuxer({ channels: 2, serial: 1 });
      const pages = Array.from({ length: REPEATS }, () => packets.map((packet) => muxer.write(packet)));
      const file = Buffer.concat([...pages.flat(), muxer.end()]);
      return {
        seconds: muxer.length / 48000,
        runners: {
          Timbrel: () => inHost(context, 'timbrel', 'readOgg', { unit }, file),
          'native libogg': () => native(context, 'ogg', [unit], file),
        },
      };
    },
  }));
}
