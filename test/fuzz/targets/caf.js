// CAF and Sun AU files, and WAV files of ADPCM.

import { remuxAudio } from 'timbrel';
import { alacCookie } from '../../plain/alac.js';
import { aacCookie, chunk, data, desc, caf as fileOf, info, markers, pakt } from '../../support/caf.js';
import { alacFile, randomAlac, randomFlac } from '../../support/lossless.js';
import { readPackets } from '../../support/packets.js';
import { range } from '../../support/signals.js';
import { attempt } from '../expectations.js';
import { corpus, fromFfmpeg } from '../material.js';
import { mutate, scribble } from '../mutate.js';
import { readAudio } from './files.js';

const FORMAT = { sampleRate: 8000, channels: 2, bits: 16, frameSize: 200 };

/** The packets with their table before them, after them, and before a size that is unknown. */
function layouts(head, packets, frameSize) {
  const sizes = packets.map(({ length }) => length);
  const table = pakt(sizes, { priming: 100, valid: frameSize * packets.length - 150, remainder: 50 });
  const described = [info({ title: 'Één', 'track number': '3/9' }), ...markers([{ frame: 9, name: 'A' }])];
  return [
    fileOf(...head, table, ...described, data(packets)),
    fileOf(...head, data(packets), table, ...described),
    fileOf(...head, table, data(packets, -1)),
  ];
}

async function coded(file, id) {
  const { config, packets } = await readPackets(file);
  const frameSize = packets[1].duration;
  const head = [
    desc(id, { ...config, frameSize }),
    ...(id === 'aac ' ? [aacCookie(config.description)] : []),
  ];
  return layouts(
    head,
    packets.map((packet) => packet.data),
    frameSize,
  );
}

/** Damages the fields at the start of a chunk, which are a small part of a file. */
function mutateFields(random, file) {
  const bytes = Buffer.from(file);
  const chunks = [
    ...bytes.toString('latin1').matchAll(/desc|kuki|pakt|data|chan|info|mark|strg|\.snd|fmt /g),
  ];
  if (chunks.length === 0 || random() < 0.4) return mutate(random, file);
  const start = random.pick(chunks).index + random.int(4, 40);
  scribble(random, bytes.subarray(start, start + random.pick([1, 4, 20])));
  return bytes;
}

export const caf = {
  async material(random) {
    const sizes = range(8, () => 200);
    const [alac, flac] = [randomAlac, randomFlac].map((make) => make(random, FORMAT, sizes));
    const lossy = fromFfmpeg('-f adts', '-f mp3', '-f opus');
    return [
      alacFile(alac),
      ...layouts([desc('alac', FORMAT), chunk('kuki', alacCookie(FORMAT))], alac.packets, 200),
      ...layouts([desc('flac', FORMAT), chunk('kuki', flac.description)], flac.packets, 200),
      ...(await Promise.all(lossy.map((file, i) => coded(file, ['aac ', '.mp3', 'opus'][i])))).flat(),
      ...corpus('caf'),
      ...fromFfmpeg(
        ...['pcm_s24le -ac 6', 'pcm_f32be', 'pcm_alaw', 'adpcm_ms'].map((codec) => `-c:a ${codec} -f caf`),
        ...['pcm_mulaw', 'pcm_s16be -ac 2', 'pcm_f64be'].map((codec) => `-c:a ${codec} -f au`),
        ...['adpcm_ms -ac 2', 'adpcm_ima_wav'].map((codec) => `-c:a ${codec} -f wav`),
      ),
    ];
  },
  async run(random, original) {
    const file = mutateFields(random, original);
    // Damage can turn any PCM into floats, which are given as they are.
    const mayHoldNaN = /lpcm|\.snd|RIFF/.test(Buffer.from(file).toString('latin1', 0, 200));
    await attempt(() => readAudio(random, file, {}, mayHoldNaN));
    await attempt(() => remuxAudio(file, { format: 'mka', maxDurationSeconds: 60 }));
  },
};
