// Each fault, at each moment at which it can strike: a clear error, no leak, and no harm to later work.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, openSync, readdirSync, writeFileSync } from 'node:fs';
import { Writable } from 'node:stream';
import { createAudioWriter, decodeAudio, encodeAudio, openAudio, remuxAudio } from 'timbrel';
import { CeltDecoder, CeltEncoder } from 'timbrel/celt';
import { Lc3Decoder, Lc3Encoder } from 'timbrel/lc3';
import { Lc3plusDecoder, Lc3plusEncoder } from 'timbrel/lc3plus';
import { OpusDecoder, OpusEncoder } from 'timbrel/opus';
import { QcelpDecoder, QcelpEncoder } from 'timbrel/qcelp';
import { Resampler } from 'timbrel/resample';
import { Mixer } from 'timbrel/rtp';
import { FileDecoderStream, FileEncoderStream } from 'timbrel/streams';
import { TheoraDecoder, TheoraEncoder } from 'timbrel/theora';
import { VorbisDecoder, VorbisEncoder } from 'timbrel/vorbis';
import { beforeAll, describe, expect, test } from 'vitest';
import { BIN, inNewProcess, scratchFolder, timbrel, tryTimbrel } from '../support/cli.js';
import { serve } from '../support/server.js';
import { expectError, fails, range, synthesize } from '../support/signals.js';
import { film, readAll, toY4m, writeAll } from '../support/video.js';

// All blocks that JavaScript takes are counted, none is freed by the collector, and one can be refused.
let [liveBlocks, onAllocate] = [0, () => true];
FinalizationRegistry.prototype.register = () => {};
WebAssembly.Instance = new Proxy(WebAssembly.Instance, {
  construct(Instance, args) {
    const { exports } = new Instance(...args);
    const allocate = (bytes) => (onAllocate() ? ++liveBlocks && exports.allocate(bytes) : 0);
    const release = (address) => {
      liveBlocks -= Number(address !== 0);
      exports.release(address);
    };
    return { exports: { ...exports, allocate, release } };
  },
});

const path = scratchFolder();
const FORMATS = ['opus', 'vorbis', 'lc3', 'lc3plus', 'qcp', 'wav'];
const audio = { sampleRate: 44100, channelData: [1, 2].map((seed) => synthesize(44100, 0.4, seed)) };
const frames = film({ width: 48, height: 32 }, 6);
const optionsOf = (format) => ({
  format,
  ...(/opus|vorbis/.test(format) && { serial: 1, maxPageDelayMs: 60 }),
});
const files = {};

beforeAll(async () => {
  for (const format of FORMATS) files[format] = await encodeAudio(audio, optionsOf(format));
  files.video = await writeAll(frames, { audio });
});

/** `job` gets a function that says whether the fault strikes now. It runs for each moment, until it is spared. */
async function atEachMoment(job, expected) {
  const sound = JSON.stringify(await job(() => false));
  const blocks = liveBlocks;
  for (let moment = 0; ; moment++) {
    let calls = 0;
    const outcome = await job(() => calls++ === moment).then(
      (value) => ({ value }),
      (error) => ({ error }),
    );
    expect(liveBlocks, `blocks after moment ${moment}`).toBe(blocks);
    if (calls > moment) expect(outcome.error, `moment ${moment}`).toEqual(expected);
    else return expect([moment > 0, JSON.stringify(outcome.value) === sound]).toEqual([true, true]);
  }
}

async function write(format, options) {
  const writer = await createAudioWriter(
    { sampleRate: 44100, channels: 2 },
    { ...optionsOf(format), ...options },
  );
  try {
    for (const _ of range(2)) {
      await writer.write(audio.channelData);
      if (format === 'opus' || format === 'vorbis') await writer.chain();
    }
    return await writer.end();
  } finally {
    await writer.abort();
  }
}

async function readAndSeek(source, options) {
  const reader = await openAudio(source, { sampleRate: 11025, ...options });
  try {
    await reader.read(4000);
    await reader.seek(1000);
    return await reader.read(4000);
  } finally {
    await reader.close();
  }
}

const READERS = [
  ...FORMATS.flatMap((format) => [
    [`decoding ${format}`, format, decodeAudio],
    [`seeking in ${format}`, format, readAndSeek],
  ]),
  ['remuxing', 'opus', remuxAudio],
  ['reading video', 'video', readAll],
];
const WRITERS = [
  ...FORMATS.map((format) => [`writing ${format}`, (options) => write(format, options)]),
  ['remuxing', (options) => remuxAudio(files.opus, options)],
  ['writing video', (options) => writeAll(frames, { audio, serial: 1, ...options })],
];

/** A source that gives a ninth of a file at a time, and has to be closed once. */
async function withSource(file, beforeRead, use) {
  let closed = 0;
  const step = Math.ceil(file.length / 9);
  const read = async (offset, length) => {
    await beforeRead();
    return file.subarray(offset, offset + Math.min(length, step));
  };
  try {
    return await use({ size: file.length, read, close: () => closed++ });
  } finally {
    expect(closed).toBe(1);
  }
}

describe.each(READERS)('%s', (_, format, job) => {
  test('from a source that fails', () =>
    atEachMoment(
      (strikes) => withSource(files[format], () => strikes() && Promise.reject(new Error('unplugged')), job),
      fails('io', /unplugged/),
    ));

  test('from a source that stalls, until an abort', () =>
    atEachMoment((strikes) => {
      const stopper = new AbortController();
      const stall = () => strikes() && new Promise(() => setTimeout(() => stopper.abort('enough')));
      return withSource(files[format], stall, (source) => job(source, { signal: stopper.signal }));
    }, 'enough'));
});

describe.each(WRITERS)('%s', (_, job) => {
  test('to a target that fails', () =>
    atEachMoment(
      (strikes) =>
        job({
          target: new Writable({
            write: (_bytes, _encoding, done) => done(strikes() ? new Error('full') : null),
          }),
        }),
      fails('io', /full/),
    ));

  test('to a target that stalls, until an abort', () =>
    atEachMoment((strikes) => {
      const stopper = new AbortController();
      const stall = () => strikes() && new Promise(() => setTimeout(() => stopper.abort('enough')));
      return job({ target: new WritableStream({ write: stall }), signal: stopper.signal });
    }, 'enough'));
});

const withoutMemory = (job) => (strikes) => {
  onAllocate = () => !strikes();
  return job().finally(() => {
    onAllocate = () => true;
  });
};

const takesMemory = ([name]) => name !== 'remuxing';

test.each([
  ...READERS.filter(takesMemory).map(([name, format, job]) => [name, () => job(files[format])]),
  ...WRITERS.filter(takesMemory),
])('%s, with no memory left', (_, job) => atEachMoment(withoutMemory(job), fails('limit', /memory/)));

test('streams, with no memory left', async () => {
  const convert = () =>
    new Response(
      new Blob([files.vorbis])
        .stream()
        .pipeThrough(new FileDecoderStream({ sampleRate: 16000 }))
        .pipeThrough(new FileEncoderStream(optionsOf('opus'))),
    ).arrayBuffer();
  // A pipe reports the end of its last stream at once. The others learn of it, and free their blocks, later.
  const blocks = liveBlocks;
  const allEnded = () => expect.poll(() => liveBlocks, { interval: 1, timeout: 30_000 }).toBe(blocks);
  await atEachMoment(
    withoutMemory(async () => {
      try {
        return await convert();
      } finally {
        await allEnded();
      }
    }),
    fails('limit', /memory/),
  );
});

test.each([
  ['lc3', 'Lc3', {}],
  ['lc3plus', 'Lc3plus', {}],
  ['opus', 'Opus', {}],
  ['vorbis', 'Vorbis', {}],
  ['celt', 'Celt', {}],
  ['qcelp', 'Qcelp', { sampleRate: 8000 }],
])(
  '%s: a heap that cannot grow refuses new objects, and keeps the old ones exact',
  (subpath, prefix, options) => {
    const source = `import { ${prefix}Encoder as Encoder } from 'timbrel/${subpath}';
    const make = () => new Encoder(${JSON.stringify({ sampleRate: 48000, ...options })});
    const pcm = Float32Array.from({ length: 2000 }, (_, i) => Math.sin(i * i) / 2);
    const begin = (encoder) => (encoder.push(pcm.subarray(0, 100)), encoder);
    const finish = (encoder) => Buffer.concat([...encoder.push(pcm), ...encoder.flush()]).toString('hex');
    const [expected, survivor, others, codes] = [finish(begin(make())), begin(make()), [], new Set()];
    for (let failures = 0; failures < 5; )
      try {
        others.push(make());
        finish(begin(others.at(-1)));
      } catch (error) {
        codes.add(error.code);
        failures++;
      }
    for (const other of others.splice(-20)) other.dispose();
    console.log(JSON.stringify([[...codes], finish(survivor) === expected, finish(begin(make())) === expected]));`;
    expect(inNewProcess(source, '--wasm-max-mem-pages=400')).toEqual([['limit'], true, true]);
  },
);

test('after dispose(), every method refuses, and no property can reach the memory of another object', () => {
  const format = { sampleRate: 48000 };
  const video = { width: 48, height: 32, frameRate: 25 };
  const makers = [
    ...[
      Lc3Encoder,
      Lc3plusEncoder,
      OpusEncoder,
      CeltEncoder,
      VorbisEncoder,
      Lc3Decoder,
      Lc3plusDecoder,
      OpusDecoder,
      CeltDecoder,
      Mixer,
    ].map((Class) => () => new Class(format)),
    ...[QcelpEncoder, QcelpDecoder].map((Class) => () => new Class()),
    () => new VorbisDecoder({ headers: new VorbisEncoder(format).headers }),
    () => new TheoraEncoder(video),
    () => new TheoraDecoder({ headers: new TheoraEncoder(video).headers }),
    () => new Resampler({ fromRate: 8000, toRate: 16000 }),
  ];
  for (const make of makers) {
    const object = make();
    const pcm = new Float32Array(object.frameSize ?? 100);
    const input = object instanceof TheoraEncoder ? frames[0] : pcm;
    const calls = {
      encode: [input],
      encodeInto: [pcm, new Uint8Array(2000)],
      push: [pcm],
      pushInto: [pcm, [pcm]],
      flush: [],
      decode: [null],
      decodeInto: [null, object instanceof TheoraDecoder ? frames[0] : pcm],
      skip: [null],
      repeat: [],
      reset: [],
      clone: [],
      add: [pcm],
      readInto: [pcm],
    };
    const settings = ['bitrate', 'complexity', 'gainDb', 'quality', 'ltpfAnalysis', 'vbr']
      .filter((name) => name in object)
      .map((name) => [name, object[name]]);
    object.dispose();
    object[Symbol.dispose]();
    for (const [name, args] of Object.entries(calls))
      if (object[name]) expectError(() => object[name](...args), 'disposed');
    for (const [name, value] of settings)
      expectError(() => Object.assign(object, { [name]: value }), 'disposed');
  }
});

test.each([
  ['starts elsewhere', (start, end, size) => [start + 1, end, size]],
  ['has another total', (start, end, size) => [start, end, size + start]],
  ['is longer than its body', (start, end, size) => [start, Math.min(end + 99, size - 1), size]],
  ['ends before it starts', (start, _, size) => [start, start - 1, size]],
])('a server whose range %s gives the right audio or an io error', async (_, misreport) => {
  const file = files.wav;
  const url = await serve(({ headers: { range: asked } }, response) => {
    if (!asked) return response.end(file);
    const [start, end] = asked.match(/\d+/g).map(Number);
    const [first, last, total] = start > 0 ? misreport(start, end, file.length) : [start, end, file.length];
    response
      .writeHead(206, { 'content-range': `bytes ${first}-${last}/${total}` })
      .end(file.subarray(start, end + 1));
  });
  await expect(decodeAudio(url)).rejects.toEqual(fails('io'));
});

describe('the command line', () => {
  beforeAll(async () => {
    const long = { sampleRate: 48000, channelData: [synthesize(48000, 20, 1)] };
    for (const [name, format] of Object.entries({
      wav: 'wav',
      opus: 'opus',
      ogg: 'vorbis',
      lc3: 'lc3',
      qcp: 'qcp',
    }))
      writeFileSync(path(`in.${name}`), await encodeAudio(long, { format }));
    writeFileSync(path('in.y4m'), toY4m(frames));
    timbrel(['convert', 'in.y4m', 'in.ogv'], { cwd: path() });
  });
  const LINES = [
    'convert in.opus OUT --format wav',
    'convert in.wav OUT --format lc3',
    'convert in.opus OUT --format opus --copy',
    'convert in.ogv OUT --format y4m',
    'convert in.y4m OUT --format ogv',
    'opusenc in.wav OUT',
    'opusdec in.opus OUT',
    'oggenc in.wav -o OUT',
    'oggdec in.ogg -o OUT',
    'elc3 -b 96000 in.wav OUT',
    'dlc3 in.lc3 OUT',
    'LC3plus -E in.wav OUT 96000',
    'celp13k -D -i in.qcp -o OUT',
    'opus_demo -e audio 48000 1 64000 in.wav OUT',
    'radio in.wav --once --fast --quiet --format opus --out OUT',
  ];
  const ONE_LINE = /^(?!.*\n +at ).*timbrel: [^\n]*\n$/s;

  test.skipIf(!existsSync('/dev/full')).each([...LINES, 'info in.opus'])('a full disk: %s', (line) => {
    const before = readdirSync(path());
    const stdio = ['ignore', openSync('/dev/full', 'w'), 'pipe'];
    const { status, stderr } = tryTimbrel(line.replace('OUT', '/dev/full').split(' '), {
      cwd: path(),
      stdio,
    });
    expect([status, stderr]).toEqual([1, expect.stringMatching(ONE_LINE)]);
    expect(stderr).toMatch(/space|full/i);
    expect(readdirSync(path())).toEqual(before);
  });

  test.each(LINES)('a closed pipe ends it without a message, as in `| head`: %s', async (line) => {
    const child = spawn(process.execPath, [BIN, ...line.replace('OUT', '-').split(' ')], { cwd: path() });
    child.stdout.destroy();
    const [[status], stderr] = await Promise.all([once(child, 'exit'), child.stderr.toArray()]);
    expect([status, stderr.join('')]).toEqual([1, expect.not.stringMatching(/timbrel:|\n +at /)]);
  });
});
