import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { expect, test } from 'vitest';
import { importsAt } from '../../bench/hosts/site.mjs';
import { ROOT } from '../support/cli.js';

/** The budgets of the decoders and the encoders of MP3, AAC, ALAC and FLAC, which other subpaths load on demand. */
const [MP3, AAC, ALAC] = [25, 60, 13];
const [MP3_ENCODER, AAC_ENCODER, ALAC_ENCODER, FLAC_ENCODER] = [26, 27, 12, 15];
const DECODERS = MP3 + AAC + ALAC;
const ENCODERS = MP3_ENCODER + AAC_ENCODER + ALAC_ENCODER + FLAC_ENCODER;
/** Each of the recorder's three workers for those encoders has its own copy of the writing pipeline. */
const WORKERS = 3 * 13;

/** In kB, minified and gzipped: what an import of everything loads at once, and with all that it may load later. */
const BUDGETS = {
  timbrel: [31, 575 + DECODERS + ENCODERS],
  'timbrel/lc3': [67, 67],
  'timbrel/lc3plus': [97, 97],
  'timbrel/opus': [305, 305],
  'timbrel/vorbis': [165, 165],
  'timbrel/mp3': [40, 40],
  'timbrel/aac': [66, 66],
  'timbrel/alac': [18, 18],
  'timbrel/flac': [22, 22],
  'timbrel/qcelp': [22, 22],
  'timbrel/celt': [30, 30],
  'timbrel/theora': [55, 610 + DECODERS + ENCODERS],
  'timbrel/rtp': [16, 16],
  'timbrel/playlist': [70, 70],
  'timbrel/wav': [21, 21],
  'timbrel/ogg': [15, 100],
  'timbrel/resample': [13, 13],
  'timbrel/opusfile': [96, 113],
  'timbrel/opusenc': [166, 166],
  'timbrel/vorbisfile': [35, 108],
  'timbrel/streams': [30, 575 + DECODERS + ENCODERS],
  'timbrel/web': [9, 522 + DECODERS + ENCODERS + WORKERS],
  'timbrel/mediabunny': [8, 390],
};

function bundle(names, subpath) {
  const { outputFiles, metafile } = buildSync({
    stdin: { contents: `export ${names} from '${subpath}';`, resolveDir: ROOT },
    absWorkingDir: ROOT,
    bundle: true,
    splitting: true,
    minify: true,
    charset: 'utf8',
    format: 'esm',
    outdir: 'out',
    external: ['mediabunny'],
    metafile: true,
    write: false,
  });
  const reached = (follows) => {
    const files = new Set(['out/stdin.js']);
    for (const file of files)
      for (const { path, kind, external } of metafile.outputs[file].imports)
        if (!external && follows(kind)) files.add(path);
    return [...files];
  };
  const [first, all] = [reached((kind) => kind === 'import-statement'), reached(() => true)];
  const contentsOf = (file) => outputFiles[Object.keys(metafile.outputs).indexOf(file)].contents;
  return {
    kilobytes: [first, all].map((files) => gzipSync(Buffer.concat(files.map(contentsOf))).length / 1000),
    beyondAscii: all.flatMap(
      (file) =>
        Buffer.from(contentsOf(file))
          .toString()
          .match(/.{0,20}\P{ASCII}/gu) ?? [],
    ),
    inlined: all.flatMap((file) =>
      Object.entries(metafile.outputs[file].inputs).flatMap(
        ([name, { bytesInOutput }]) => (bytesInOutput > 0 && /generated\/(.*)\.js/.exec(name)?.[1]) || [],
      ),
    ),
  };
}

test.each(Object.keys(importsAt('')))('%s keeps to its budget', (subpath) => {
  for (const [i, size] of bundle('*', subpath).kilobytes.entries())
    expect(size).toBeLessThanOrEqual(BUDGETS[subpath][i]);
});

test.each(Object.keys(importsAt('')))(
  '%s stays ASCII when minified, for pages that name no charset',
  (subpath) => {
    expect(bundle('*', subpath).beyondAscii).toEqual([]);
  },
);

test.each([
  ['OpusDecoder', 100, 'opus'],
  ['OpusDecoder, OpusEncoder', 260, 'opus'],
  ['VorbisDecoder', 45, 'vorbis'],
  ['Mp3Decoder', MP3, 'mp3'],
  ['Mp3Encoder', MP3_ENCODER, 'mp3'],
  ['AacDecoder', AAC, 'aac'],
  ['AacEncoder', AAC_ENCODER, 'aac'],
  ['FlacEncoder', FLAC_ENCODER, 'flac'],
  ['AlacEncoder', ALAC_ENCODER, 'alac'],
  ['FlacDecoder', 13, 'flac'],
  ['AlacDecoder', ALAC, 'alac'],
])('%s takes at most %i kB', (names, budget, subpath) => {
  expect(bundle(`{ ${names} }`, `timbrel/${subpath}`).kilobytes[1]).toBeLessThanOrEqual(budget);
});

test.each([
  ['decodeAudio, openAudio', 'timbrel', 'opus-decoder'],
  ['OpusDecoder', 'timbrel/opus', 'opus-decoder'],
  ['VorbisDecoder', 'timbrel/vorbis', 'vorbis-decoder'],
  ['Mp3Decoder', 'timbrel/mp3', 'mp3-decoder'],
  ['AacDecoder', 'timbrel/aac', 'aac-decoder'],
  ['FlacDecoder', 'timbrel/flac', 'flac'],
  ['AlacDecoder', 'timbrel/alac', 'alac-decoder'],
  ['openVideo, TheoraDecoder, frameToRgba', 'timbrel/theora', 'theora-decoder'],
  ['FileDecoderStream, DecoderStream', 'timbrel/streams', 'vorbis-decoder'],
  ['createPlayer, toAudioBuffer', 'timbrel/web', 'play'],
  ['registerDecoders', 'timbrel/mediabunny', 'opus-decoder'],
])('a page with only %s holds no encoder', (names, subpath, decoder) => {
  const { inlined } = bundle(`{ ${names} }`, subpath);
  expect(inlined).toContain(decoder);
  expect(inlined.filter((name) => /encoder|custom|record/.test(name))).toEqual([]);
});
