// Whole files, through every way of reading them.

import { createAudioWriter, encodeAudio, openAudio, remuxAudio } from 'timbrel';
import { decodeSkeleton, OggDemuxer } from 'timbrel/ogg';
import * as op from 'timbrel/opusfile';
import { openVideo } from 'timbrel/theora';
import * as ov from 'timbrel/vorbisfile';
import { pagesOf, png } from '../../support/ogg.js';
import { range } from '../../support/signals.js';
import { film, writeAll } from '../../support/video.js';
import { attempt, insist, insistFinite } from '../expectations.js';
import { corpus, fromFfmpeg, sound } from '../material.js';
import { mutate, mutateFlac, mutateOgg, skewed } from '../mutate.js';

/** A few bytes may rightly stand for hours of silence, so reading stops here. */
const MOST_SAMPLES = 100_000;
const tags = { TITLE: 'Één', ARTIST: ['A', 'B'], MOOD: 'calm', R128_TRACK_GAIN: '-5' };

function encoded(random, options, channels = 1, sampleRate = 48000) {
  return encodeAudio(
    { sampleRate, channelData: sound(random, { sampleRate, channels }, sampleRate / 4) },
    options,
  );
}

async function* inPieces(random, file) {
  yield* random.cut(file, 3000);
}

export async function readAudio(random, file, options, mayHoldNaN = false) {
  const conversion = random() < 0.2 && { sampleRate: 16000, channels: random.int(1, 2) };
  const reader = await openAudio(random() < 0.25 ? inPieces(random, file) : file, {
    ...options,
    ...conversion,
  });
  try {
    const { sampleRate, channels, length = 0 } = reader.info;
    insist(
      [sampleRate - 1, channels - 1, length].every((count) => Number.isSafeInteger(count) && count >= 0),
      `The info has an impossible number: ${[sampleRate, channels, length]}.`,
    );
    for (let samples = 0, seeks = random.int(0, 3); samples < MOST_SAMPLES; ) {
      const chunk = await reader.read(1 + Math.floor(random.int(200, 20_000) / channels));
      for (const plane of chunk?.channelData ?? []) {
        if (!mayHoldNaN) insistFinite(plane);
        samples += plane.length;
      }
      if (chunk && random() < 0.8) continue;
      if (seeks-- > 0)
        await attempt(() =>
          reader.seek(skewed(random, Math.min(2 * length + 50_000, reader.seekable ? 2 ** 50 : 50_000))),
        );
      else if (!chunk) break;
    }
  } finally {
    await reader.close();
  }
}

async function readVideo(random, file) {
  const reader = await openVideo(random() < 0.25 ? inPieces(random, file) : file);
  try {
    for (let pixels = 0, step = 0; pixels < 2 ** 20 && step < 20; step++) {
      if (random() < 0.15) await attempt(() => reader.seek(skewed(random, 100)));
      const frame = await reader.read();
      pixels += frame ? frame.width * frame.height : 0;
    }
  } finally {
    await reader.close();
  }
}

/** These return codes, and never throw. */
function readAsInC(random, file) {
  const opus = op.op_open_memory(file, file.length);
  const vorbis = {};
  const isVorbis = ov.ov_open(file, vorbis, null, 0) === 0;
  try {
    for (let step = 0; step < 12; step++) {
      const [kind, place] = [random.int(0, 5), skewed(random, 100_000)];
      if (opus && kind < 2) [op.op_pcm_seek, op.op_raw_seek][kind](opus, place);
      else if (opus) op.op_read_stereo(opus, new Int16Array(4000), 4000);
      if (isVorbis && kind < 3)
        [ov.ov_pcm_seek, ov.ov_raw_seek_lap, ov.ov_pcm_seek_page][kind](vorbis, place);
      else if (isVorbis) ov.ov_read(vorbis, new Uint8Array(8000), 8000, 0, 2, 1, null);
    }
    for (const comment of (opus && op.op_tags(opus, -1)?.user_comments) ?? [])
      op.opus_picture_tag_parse({}, comment);
  } finally {
    op.op_free(opus);
    ov.ov_clear(vorbis);
  }
}

async function chained(random, format) {
  const writer = await createAudioWriter({ sampleRate: 48000 }, { format, serial: 1, maxPageDelayMs: 60 });
  for (const link of range(3)) {
    if (link > 0) await writer.chain({ tags });
    await writer.write(sound(random, { sampleRate: 48000 }, 9000));
  }
  return writer.end();
}

const wholePages = (file) => Buffer.concat(pagesOf(file).slice(0, -1));

export const ogg = {
  async material(random) {
    const common = { tags, pictures: [{ data: png() }], serial: 7, maxPageDelayMs: 40 };
    const audio = { sampleRate: 8000, channelData: sound(random, { sampleRate: 8000 }, 4000) };
    return [
      ...corpus('ogg').map(wholePages),
      ...fromFfmpeg('-c:a flac -page_duration 50000 -f ogg'),
      ...(await Promise.all([
        ...[
          [1, 0],
          [2, 0],
          [6, 1],
          [4, 2],
          [4, 3],
          [3, 255],
        ].map(([channels, mappingFamily], i) =>
          encoded(random, { format: 'opus', mappingFamily, ...common, serial: i }, channels),
        ),
        ...[1, 2, 6].map((channels) => encoded(random, { format: 'vorbis', ...common }, channels)),
        ...['opus', 'vorbis'].flatMap((format) => [
          chained(random, format),
          writeAll(film({ width: 48, height: 32 }, 12), {
            audio,
            audioFormat: format,
            keyFrameInterval: 4,
            serial: 1,
          }),
        ]),
      ])),
    ];
  },
  async run(random, original, other) {
    const file = mutateOgg(random, original === other ? original : Buffer.concat([original, other]));
    await attempt(() => readAudio(random, file));
    await attempt(() => readVideo(random, file));
    await attempt(() => remuxAudio(file, { tags }));
    readAsInC(random, file);
    attempt(() => {
      const packets = new OggDemuxer().push(file);
      decodeSkeleton(packets.filter(({ serial }) => serial === packets[0].serial).map(({ data }) => data));
    });
  },
};

export const flac = {
  material: () => [
    ...corpus('pcm-files/flac'),
    ...fromFfmpeg('-frame_size 256 -f flac', '-ac 2 -sample_fmt s32 -frame_size 300 -f flac'),
  ],
  run: (random, file) => attempt(() => readAudio(random, mutateFlac(random, file))),
};

export const webm = {
  material: () =>
    fromFfmpeg(
      ...['libopus', 'libvorbis'].flatMap((codec) =>
        [
          '-f webm',
          '-ac 6 -f matroska',
          '-ac 2 -live 1 -cluster_time_limit 80 -f webm',
          '-cluster_time_limit 80 -f webm',
        ].map((rest) => `-c:a ${codec} ${rest}`),
      ),
    ),
  async run(random, original) {
    const file = mutate(random, original);
    await attempt(() => readAudio(random, file));
    await attempt(() => remuxAudio(file, {}));
  },
};

/** WAV, AIFF, and the files of LC3, LC3plus and QCELP. */
export const plain = {
  async material(random) {
    const g192 = { sampleRate: 16000, protectionMode: 2 };
    const own = [
      [{ format: 'wav', tags }, 2],
      [{ format: 'wav', bits: 24 }, 6],
      [{ format: 'lc3' }, 2],
      [{ format: 'lc3', highResolution: true }],
      [{ format: 'lc3plus', frameDurationMs: 1.25 }],
      [{ format: 'lc3plus', protectionMode: 3 }, 2],
      [{ format: 'g192', ...g192 }, 1, { g192 }],
      [{ format: 'qcp' }],
      [{ format: 'pkt' }, 1, { pkt: true }],
    ];
    const made = await Promise.all(
      own.map(async ([options, channels, reading]) => ({
        file: await encoded(random, options, channels),
        reading,
      })),
    );
    return [
      ...range(8, () => made).flat(),
      ...corpus('pcm-files/wav', 'pcm-files/aiff', 'qcp').map((file) => ({ file })),
    ];
  },
  run: (random, { file, reading }) =>
    attempt(() =>
      readAudio(
        random,
        mutate(random, file),
        reading,
        /^(RI|RF|BW|ri|FO|ID)/.test(Buffer.from(file).toString('latin1', 0, 2)) &&
          !Buffer.from(file).includes('QLCM'),
      ),
    ),
};
