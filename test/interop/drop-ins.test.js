// The two drop-in packages, installed by the manual's steps under the real prism-media. The registry is on loopback,
// and has no package of ours.

import { execFile } from 'node:child_process';
import { copyFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, join } from 'node:path';
import { Readable } from 'node:stream';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import Original from 'opusscript';
import { beforeAll, describe, expect, test } from 'vitest';
import { serveFolder } from '../../bench/hosts/site.mjs';
import { music } from '../support/audio.js';
import { node, ROOT, scratchFolder } from '../support/cli.js';
import { blocks, pages, textOf } from '../support/docs.js';
import { pack } from '../support/packed.js';
import { asArray } from '../support/peers.js';
import { interleave, peakError, range, snrDb, toInt16 } from '../support/signals.js';

const path = scratchFolder();
const samples = toInt16(interleave(music(48000, 2, 2).channelData));
const pcm = Buffer.from(samples.buffer);
const frames = range(100, (i) => pcm.subarray(3840 * i, 3840 * (i + 1)));
const shorts = (buffers) => asArray(Int16Array, Buffer.concat(buffers));
const NAMES = ['@discordjs/opus', 'opusscript'];
const botOf = (name) => path(name.replace(/\W/g, ''));
const requireIn = (name) => createRequire(join(botOf(name), 'bot.js'));

beforeAll(async () => {
  const routes = {};
  const { url, close } = await serveFolder(pathToFileURL(path('/')), routes);
  const folders = new Set(['.', 'node_modules/prism-media']);
  const versions = {};
  let packed;
  for (const folder of folders) {
    const manifest = JSON.parse(readFileSync(join(ROOT, folder, 'package.json')));
    const { name, version, dependencies, peerDependencies } = manifest;
    for (const need of Object.keys({ ...dependencies, ...(folder === '.' && peerDependencies) })) {
      const places = [`${folder}/node_modules/${need}`, `node_modules/${need}`];
      folders.add(places.find((place) => existsSync(join(ROOT, place))).replace('./', ''));
    }
    const file = pack(join(ROOT, folder), path());
    if (folder === '.') {
      packed = file;
      continue;
    }
    const tarball = url + file.slice(path('/').length);
    versions[name] = { ...versions[name], [version]: { ...manifest, dist: { tarball } } };
    const document = JSON.stringify({ name, 'dist-tags': { latest: version }, versions: versions[name] });
    routes[`/${name.replace('/', '%2f')}`] = document;
  }
  const flags = [
    '--registry',
    url,
    '--cache',
    path('cache'),
    '--noproxy',
    '127.0.0.1',
    '--strict-peer-deps',
    '--no-audit',
    '--no-update-notifier',
  ];
  for (const name of NAMES) {
    mkdirSync(botOf(name));
    copyFileSync(packed, join(botOf(name), basename(packed)));
    writeFileSync(
      join(botOf(name), 'package.json'),
      JSON.stringify({ dependencies: { 'prism-media': '*' } }),
    );
    const [, , steps] = blocks('sh').find(([, , code]) => code.includes(`npm install ${name}@`));
    for (const line of ['npm install', ...steps.trim().split('\n'), 'npm ci']) {
      const [program, ...args] = line.split(' ');
      await promisify(execFile)(program, [...args, ...flags], { cwd: botOf(name) });
    }
  }
  close();
}, 300_000);

test('no page tells to fetch a package of ours from a registry', () => {
  for (const page of [...pages, 'packages/opusscript/README.md', 'packages/discordjs-opus/README.md'])
    expect(textOf(page)).not.toMatch(
      /(npm:|npx |(npm|pnpm|yarn|bun|deno) (i|install|add) (-\S+ )*)timbrel(?![\w.-]*\.tgz)/,
    );
});

test('the stand-ins have every method of the originals, and declare it', () => {
  const methodsOf = (Class) => Object.getOwnPropertyNames(Class.prototype).sort();
  const expected = {
    opusscript: methodsOf(Original),
    // Those of version 0.10.0, which is a native addon and so no dependency here.
    '@discordjs/opus': [
      'applyDecoderCTL',
      'applyEncoderCTL',
      'constructor',
      'decode',
      'encode',
      'getBitrate',
      'setBitrate',
    ],
  };
  for (const name of NAMES) {
    const exported = requireIn(name)(name);
    expect(methodsOf(exported.OpusEncoder ?? exported)).toEqual(expected[name]);
    const types = readFileSync(join(botOf(name), 'node_modules', name, 'index.d.ts'), 'utf8');
    expect(types.match(/(?<=^ {2})\w+(?=\()/gm).sort()).toEqual(expected[name]);
  }
});

describe.each(NAMES)('as %s', (name) => {
  const OPTIONS = { rate: 48000, channels: 2, frameSize: 960 };
  const create = () => new (requireIn(name)(name).OpusEncoder ?? requireIn(name)(name))(48000, 2);

  test('prism-media encodes what the real opusscript decodes', async () => {
    const { Encoder } = requireIn(name)('prism-media').opus;
    const encoder = new Encoder({ ...OPTIONS });
    encoder.setBitrate(127_999.5);
    encoder.setFEC(true);
    encoder.setPLP(0.015);
    const packets = await Readable.from([pcm.subarray(0, 999), pcm.subarray(999)])
      .pipe(encoder)
      .toArray();
    expect(Encoder.type).toBe(name);
    expect(Buffer.concat(packets).length / 32000).toBeCloseTo(1, 0);
    const original = new Original(48000, 2);
    expect(
      snrDb(
        shorts(packets.map((packet) => original.decode(packet))).subarray(624),
        samples.subarray(0, -624),
      ),
    ).toBeGreaterThan(15);
  });

  test('prism-media decodes what the real opusscript encodes, as that does', async () => {
    const original = new Original(48000, 2);
    const packets = frames.map((frame) => original.encode(frame, 960));
    const decoded = await Readable.from(packets)
      .pipe(new (requireIn(name)('prism-media').opus.Decoder)({ ...OPTIONS }))
      .toArray();
    expect(
      peakError(shorts(decoded), shorts(packets.map((packet) => original.decode(packet)))),
    ).toBeLessThanOrEqual(2);
  });

  test('results are Buffers that later calls leave alone, and the frame size may be null', () => {
    const codec = create();
    const packet = codec.encode(frames[0], null);
    const results = [packet, codec.decode(packet, null)];
    const copies = results.map((result) => Buffer.from(result));
    for (const frame of frames) codec.decode(codec.encode(frame, 960));
    expect(results.every(Buffer.isBuffer)).toBe(true);
    expect(results).toEqual(copies);
    expect(results[1].length).toBe(3840);
  });

  test('objects that are dropped are freed', () => {
    const script = `const shim = require('${name}'), Codec = shim.OpusEncoder ?? shim, sizes = [];
      (async () => {
        for (let round = 0; round < 20; round++) {
          for (let i = 0; i < 200; i++) { const codec = new Codec(48000, 2); codec.decode(codec.encode(Buffer.alloc(480), null)); }
          gc(); await new Promise((resolve) => setTimeout(resolve, 5)); sizes.push(process.memoryUsage().external);
        }
        console.log(sizes[19] / sizes[3]);
      })();`;
    const { text, stderr } = node(['--expose-gc', '--no-concurrent-array-buffer-sweeping', '-e', script], {
      cwd: botOf(name),
    });
    expect(stderr).toBe('');
    expect(Number(text)).toBeLessThan(1.5);
  });
});

test('the rest of @discordjs/opus', () => {
  const { OpusEncoder } = requireIn('@discordjs/opus')('@discordjs/opus');
  const codec = new OpusEncoder(48000, 2);
  codec.setBitrate(64000.9);
  expect(codec.getBitrate()).toBe(64000);
  codec.applyEncoderCTL(4002, 96000.9);
  expect(codec.getBitrate()).toBe(96000);
  codec.applyDecoderCTL(4034, -32768);
  expect(shorts([codec.decode(codec.encode(frames[0]))]).every((sample) => sample === 0)).toBe(true);
  expect(() => codec.decode(Buffer.of(0xff, 0))).toThrow(
    new TypeError('The compressed data passed is corrupted'),
  );
  for (const wrong of [
    () => codec.encode(null),
    () => codec.setBitrate(0),
    () => codec.applyEncoderCTL(4003, 8),
    () => codec.applyDecoderCTL('a', 1),
  ])
    expect(wrong).toThrow(TypeError);
  expect(() => new OpusEncoder(48000)).toThrow(RangeError);
  expect(() => codec.encode(Buffer.alloc(100))).toThrow(/Could not encode/);
  expect(() => new OpusEncoder(48000, 0).encode(frames[0])).toThrow(/Could not create encoder/);
  const imported = node(
    [
      '--input-type=module',
      '-e',
      "import { OpusEncoder } from '@discordjs/opus'; console.log(OpusEncoder.name)",
    ],
    { cwd: botOf('@discordjs/opus') },
  );
  expect(imported.text).toBe('OpusEncoder\n');
});

test('the rest of opusscript, beside the real one', () => {
  const OpusScript = requireIn('opusscript')('opusscript');
  expect({ ...OpusScript }).toEqual({ ...Original });
  const outcomes = [OpusScript, Original].map((Codec) => {
    const codec = new Codec(48000, 2, Codec.Application.VOIP);
    const actions = [
      () => new Codec(44100),
      () => [new Codec(8000).channels, codec.samplingRate, codec.application, codec.options],
      () => codec.encode(frames[0], 100),
      () => codec.decode(Buffer.of(0xff, 0)),
      () => codec.decode(Buffer.alloc(0)).length,
      () => codec.encoderCTL(4010, 11),
      () => codec.decoderCTL(4002, 1),
      () => [codec.encoderCTL(4002, 32000), codec.encoderCTL(4006, 0), codec.encode(frames[0], 960).length],
      () => [codec.setBitrate(48000), codec.encode(frames[1], 960).length],
      () => codec.setBitrate(-5),
    ];
    return actions.map((action) => {
      try {
        return action();
      } catch (error) {
        return String(error);
      }
    });
  });
  expect(outcomes[0]).toEqual(outcomes[1]);
  const codec = new OpusScript(48000, 2);
  codec.encode(frames[0]);
  codec.delete();
  codec.delete();
  expect(() => codec.encode(frames[0])).toThrow('Encode error: Invalid state');
});
