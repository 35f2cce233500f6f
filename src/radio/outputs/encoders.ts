// From blocks to the bytes of a format.

import { CodecError } from '../../../bindings/error.js';
import type { CodecConfig, Packet } from '../../core/packet.js';
import type { Output as Bytes } from '../../io/sink.js';
import type { Tags } from '../../metadata/tags.js';
import { Mixer } from '../../pcm/mixer.js';
import type { EncodeOptions } from '../../pipeline/options.js';
import { checkEncodeOptions } from '../../pipeline/options.js';
import { findWritable } from '../../pipeline/writable.js';
import { type AudioWriter, startWriter } from '../../pipeline/writer.js';
import type { Block } from '../blocks.js';
import type { Context } from '../context.js';
import { startFfmpeg } from '../ffmpeg.js';
import type { Encoding } from './encoding.js';

export interface Encoder {
  /** Whether the outputs get packets as well as bytes, as they do from Timbrel's own encoders. */
  readonly givesPackets?: boolean;
  /** `isNew` tells that the block has other tags than the one before it. */
  write(block: Block, isNew: boolean): void | Promise<void>;
  end(): void | Promise<void>;
  abort(): void | Promise<void>;
}

/** Takes bytes without ever waiting or failing. */
export interface Spout {
  write(bytes: Uint8Array): void;
  /** Gets what the bytes hold, where the encoder is Timbrel's own. */
  writePackets?(packets: readonly Packet[], config: CodecConfig): void;
  rewriteHeader?(header: Uint8Array): void;
}

/** What ffmpeg may fall behind by. */
const MAX_BACKLOG_SECONDS = 60;

/** Ogg gets a link for each track. The first starts with the first block, whose tags it needs. */
async function ownEncoder(options: EncodeOptions, { setting }: Context, spout: Spout): Promise<Encoder> {
  const chains = options.format === 'opus' || options.format === 'vorbis';
  const start = async (tags: Tags, target: Spout): Promise<AudioWriter> => {
    const tagged = checkEncodeOptions({ ...options, ...(chains && { tags }) });
    const destination: Bytes = { ...target, async commit() {}, async discard() {} };
    const writer = await startWriter(
      { sampleRate: setting.sampleRate, channels: setting.channels },
      await findWritable(tagged)(),
      tagged,
      () => destination,
    );
    const { config } = writer.encoder.encoder;
    writer.encoder.onPackets = (packets) => target.writePackets?.(packets, config);
    return writer;
  };
  // Wrong settings show at the start.
  await (await start({}, { write() {} })).abort();
  let writer: AudioWriter | undefined;
  return {
    givesPackets: true,
    async write({ samples, tags }, isNew) {
      if (!writer) writer = await start(tags, spout);
      else if (isNew && chains) await writer.chain({ tags });
      await writer.write(samples);
    },
    async end() {
      await (writer ?? (await start({}, spout))).end();
    },
    abort: () => writer?.abort(),
  };
}

function pcmEncoder({ setting: { sampleRate, channels } }: Context, spout: Spout): Encoder {
  const converter = new Mixer({ sampleRate, channels, limiter: false });
  const end = () => converter.dispose();
  return {
    write({ samples }) {
      const shorts = new Int16Array(samples.length);
      converter.add(samples);
      converter.readInto(shorts);
      spout.write(new Uint8Array(shorts.buffer));
    },
    end,
    abort: end,
  };
}

async function ffmpegEncoder(
  { format, ffmpeg = [], copies }: Encoding,
  context: Context,
  spout: Spout,
): Promise<Encoder> {
  const { sampleRate, channels, realTime } = context.setting;
  const input = copies ? ['-f', copies] : ['-f', 'f32le', '-ar', `${sampleRate}`, '-ac', `${channels}`];
  const args = [
    ...input,
    '-probesize',
    '32',
    '-analyzeduration',
    '1',
    '-i',
    'pipe:0',
    ...ffmpeg,
    '-flush_packets',
    '1',
    'pipe:1',
  ];
  const work = `Writing ${format === 'ffmpeg' ? 'this format' : format.toUpperCase().replace('GTS', 'G-TS')}`;
  if (!copies) {
    // Wrong settings show at the start, in a run of a tenth of a second.
    const trial = await startFfmpeg(args, work);
    trial.child.stdout.resume();
    trial.child.stdin.end(new Uint8Array(4 * context.lengthOf(0.1)));
    const refusal = await trial.ended;
    if (refusal) throw new CodecError('invalid-argument', refusal.message);
  }
  const { child, ended, kill } = await startFfmpeg(args, work);
  child.stdout.on('data', spout.write);
  let [failure, isEmpty]: [CodecError | undefined, boolean] = [undefined, true];
  void ended.then((error) => {
    failure = error ?? new CodecError('io', 'ffmpeg has ended early.');
  });
  return {
    async write({ samples, encoded }) {
      if (failure) throw failure;
      const bytes = copies ? encoded : new Uint8Array(samples.buffer, samples.byteOffset, samples.byteLength);
      if (!bytes) return;
      isEmpty = false;
      const { stdin } = child;
      const taken = new Promise((resolve) => stdin.write(bytes, resolve));
      if (!realTime) await taken;
      if (stdin.writableLength > 4 * context.lengthOf(MAX_BACKLOG_SECONDS))
        throw new CodecError('io', 'ffmpeg does not keep up.');
    },
    async end() {
      child.stdin.end();
      const error = await ended;
      if (error && !isEmpty) throw error;
    },
    abort: kill,
  };
}

export async function startEncoder(encoding: Encoding, context: Context, spout: Spout): Promise<Encoder> {
  if (encoding.own)
    return ownEncoder(encoding.own, context, spout).catch((refusal) => {
      // ffmpeg takes more channels than we do, and rounds a bitrate that MP3 lacks.
      if (!encoding.ffmpeg) throw refusal;
      return ffmpegEncoder(encoding, context, spout).catch(() => Promise.reject(refusal));
    });
  if (encoding.format === 'pcm') return pcmEncoder(context, spout);
  if (encoding.copies !== encoding.format) return ffmpegEncoder(encoding, context, spout);
  return { write: ({ encoded }) => encoded && spout.write(encoded), end() {}, abort() {} };
}
