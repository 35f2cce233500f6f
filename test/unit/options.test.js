import * as root from 'timbrel';
import { AacDecoder, AacEncoder } from 'timbrel/aac';
import { CeltDecoder, CeltEncoder } from 'timbrel/celt';
import { Lc3Config, Lc3Decoder, Lc3Encoder, toLeAudioConfig } from 'timbrel/lc3';
import { Lc3plusDecoder, Lc3plusEncoder } from 'timbrel/lc3plus';
import { Mp3Decoder } from 'timbrel/mp3';
import { OggDemuxer, OggOpusMuxer, OggStreamWriter } from 'timbrel/ogg';
import { frameOpusPacket, OpusDecoder, OpusEncoder, OpusPacketReader } from 'timbrel/opus';
import { formatPlaylist, parsePlaylist } from 'timbrel/playlist';
import { QcelpDecoder, QcelpEncoder } from 'timbrel/qcelp';
import * as radio from 'timbrel/radio';
import { downmix, Quantizer, Resampler } from 'timbrel/resample';
import { JitterBuffer, Mixer, RtpDepacketizer, RtpPacketizer } from 'timbrel/rtp';
import * as streams from 'timbrel/streams';
import { createFrame, createVideoWriter, TheoraDecoder, TheoraEncoder } from 'timbrel/theora';
import { VorbisDecoder, VorbisEncoder } from 'timbrel/vorbis';
import { decodeWav, encodeWav } from 'timbrel/wav';
import { beforeEach, expect, test, vi } from 'vitest';
import { synthesize } from '../support/signals.js';

const format = { sampleRate: 48000 };
const audio = { ...format, channelData: [synthesize(48000, 0.1, 1)] };
const wav = encodeWav(audio);
const opus = await root.encodeAudio(audio, { format: 'opus' });
const packet = new OpusEncoder(format).encode(new Int16Array(960));
const picture = { width: 16, height: 16, frameRate: [25, 1] };
const tone = radio.sine({ durationSeconds: 0.1 });
const consoleWarn = vi.spyOn(console, 'warn').mockImplementation(() => {});
beforeEach(() => void consoleWarn.mockClear());

async function warningsOf(call) {
  const result = await call();
  return [...(result?.warnings ?? []), ...consoleWarn.mock.calls.flat()];
}

async function drain(stream, chunk) {
  for await (const _ of ReadableStream.from([chunk]).pipeThrough(stream));
}

const construct = (Class, options) => [Class.name, (more) => new Class({ ...options, ...more })];
const CALLS = [
  ...[Lc3Config, Lc3Encoder, Lc3Decoder, Lc3plusEncoder, Lc3plusDecoder].map((each) =>
    construct(each, format),
  ),
  ...[OpusEncoder, OpusDecoder, CeltEncoder, CeltDecoder, VorbisEncoder].map((each) =>
    construct(each, format),
  ),
  ...[QcelpEncoder, QcelpDecoder, Quantizer, OggOpusMuxer, OggStreamWriter].map((each) => construct(each)),
  ...[RtpPacketizer, RtpDepacketizer].map((each) => construct(each, { codec: 'opus' })),
  ...[Resampler, streams.ResamplerStream].map((each) => construct(each, { fromRate: 8000, toRate: 16000 })),
  construct(Mixer, format),
  construct(Mp3Decoder, format),
  construct(AacDecoder, format),
  construct(AacEncoder, format),
  construct(VorbisDecoder, { headers: new VorbisEncoder(format).headers }),
  construct(TheoraEncoder, picture),
  construct(TheoraDecoder, { headers: new TheoraEncoder(picture).headers }),
  construct(OpusPacketReader, { framing: 'u8' }),
  construct(JitterBuffer, { codec: 'opus', decoder: new OpusDecoder(format) }),
  ['encode', (more) => new OpusEncoder(format).encode(new Int16Array(960), more)],
  ['decode', (more) => new OpusDecoder(format).decode(packet, more)],
  ['decodeInto', (more) => new Lc3Decoder(format).decodeInto(null, new Int16Array(480), more)],
  ['a frame of video', (more) => new TheoraEncoder(picture).encode(createFrame(picture), more)],
  ['an Ogg packet', (more) => new OggStreamWriter().write(packet, 0, more)],
  ['the end of a muxer', (more) => new OggOpusMuxer().end(more)],
  ['frameOpusPacket', (more) => frameOpusPacket(packet, { framing: 'u8', ...more })],
  ['toLeAudioConfig', (more) => toLeAudioConfig({ ...format, ...more })],
  ['downmix', (more) => downmix(audio.channelData, 2, more)],
  ['decodeWav', (more) => decodeWav(wav, more)],
  ['encodeWav', (more) => encodeWav(audio, more)],
  ['decodeAudio', (more) => root.decodeAudio(opus, { gain: 'track', sampleRate: 16000, ...more })],
  ['raw', (more) => root.decodeAudio(wav, { raw: { ...format, ...more } })],
  ['openAudio', (more) => root.openAudio(wav, more)],
  ['remuxAudio', (more) => root.remuxAudio(opus, { tags: { A: 'b' }, ...more })],
  ...['opus', 'vorbis', 'lc3', 'lc3plus', 'g192', 'qcp', 'pkt', 'wav'].flatMap((name) => [
    [`encodeAudio to ${name}`, (more) => root.encodeAudio(audio, { format: name, channels: 1, ...more })],
    [`createAudioWriter to ${name}`, (more) => root.createAudioWriter(format, { format: name, ...more })],
  ]),
  ['chain', async (more) => (await root.createAudioWriter(format, { format: 'opus' })).chain(more)],
  ['createVideoWriter', (more) => createVideoWriter({ ...picture, audio, audioFormat: 'opus', ...more })],
  ['EncoderStream', (more) => new streams.EncoderStream(new OpusEncoder(format), more)],
  ['DecoderStream', (more) => new streams.DecoderStream(new OpusDecoder(format), more)],
  ['FileDecoderStream', (more) => drain(new streams.FileDecoderStream(more), wav)],
  ['FileEncoderStream', (more) => drain(new streams.FileEncoderStream({ format: 'opus', ...more }), audio)],
  ['parsePlaylist', (more) => parsePlaylist('a.opus', more)],
  ['formatPlaylist', (more) => formatPlaylist({ entries: [] }, { format: 'm3u', ...more })],
  ...['sine', 'silence', 'requestQueue', 'soundCard'].map((name) => [name, (more) => radio[name](more)]),
  ...['fadeIn', 'crossfade', 'normalize', 'toSoundCard'].map((name) => [
    name,
    (more) => radio[name](tone, more),
  ]),
  ...['fallback', 'rotate', 'random'].map((name) => [name, (more) => radio[name]([tone], more)]),
  ...['single', 'playlist'].map((name) => [name, (more) => radio[name]('a.opus', more)]),
];

test.each(CALLS.map((row, i) => [...row, `unknown${i}`]))(
  '%s warns of an option that it does not use, and of no other',
  async (_, call, key) => {
    expect(await warningsOf(() => call({ unset: undefined }))).toEqual([]);
    expect(await warningsOf(() => call({ [key]: 1 }))).toEqual([
      expect.stringContaining(`option ${key} has no`),
    ]);
  },
);

test.each([
  ['encoding', () => root.encodeAudio(audio, { format: 'wav', encoding: 'mulaw' })],
  ['dtx', () => root.encodeAudio(audio, { format: 'vorbis', dtx: true })],
  ['bitrate', () => root.remuxAudio(opus, { bitrate: 32000 })],
  ['gain', () => root.decodeAudio(wav, { gain: 'album' })],
  ['lc3plus', () => root.decodeAudio(opus, { lc3plus: true })],
  ['signal', () => decodeWav(wav, { signal: new AbortController().signal })],
  ['closeTarget', () => root.encodeAudio(audio, { format: 'wav', closeTarget: true })],
  ['onProgress', () => root.openAudio(wav, { onProgress() {} })],
  ['stride', () => new QcelpDecoder().decode(null, { stride: 2 })],
])('a known option, %s, is reported where it has no use', async (key, call) => {
  expect(await warningsOf(call)).toEqual([expect.stringContaining(`option ${key} has no effect`)]);
});

test('onWarning takes the place of the console, which hears each message once', async () => {
  const onWarning = vi.fn();
  await root.encodeAudio(audio, { format: 'wav', loud: true, onWarning });
  expect([onWarning.mock.calls.length, consoleWarn.mock.calls.length]).toEqual([1, 0]);
  for (let i = 0; i < 3; i++) new OpusDecoder({ ...format, thrice: true });
  expect(consoleWarn).toHaveBeenCalledTimes(1);
});

test("an encoder's config, and frozen options, raise no warning", () => {
  for (const more of [{ channels: 1 }, { channels: 6 }, { channels: 4, mappingFamily: 3 }]) {
    const { config } = new OpusEncoder(Object.freeze({ ...format, ...more }));
    new OpusDecoder(config);
    new OggOpusMuxer(config);
  }
  new Lc3Decoder(new Lc3Encoder(format).config);
  expect(consoleWarn).not.toHaveBeenCalled();
});

test('preSkip and gainDb beside a head replace its own', () => {
  const [{ data: head }] = new OggDemuxer().push(opus);
  const [{ data }] = new OggDemuxer().push(
    new OggOpusMuxer({ head, preSkip: 3840, gainDb: -2 }).write(packet),
  );
  const view = new DataView(data.buffer, data.byteOffset);
  expect([view.getUint16(10, true), view.getInt16(16, true), data[9]]).toEqual([3840, -512, 1]);
});

test('decodeWav takes raw PCM', () => {
  const bytes = new Uint8Array(Int16Array.of(16384, -8192).buffer);
  expect(decodeWav(bytes, { raw: { sampleRate: 8000 } })).toMatchObject({
    channelData: [Float32Array.of(0.5, -0.25)],
    warnings: [],
  });
});
