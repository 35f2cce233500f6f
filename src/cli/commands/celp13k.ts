import { checkInteger } from '../../../bindings/checks.js';
import type { FrameSource } from '../../codecs/frame-stream.js';
import { frameEncoder } from '../../codecs/frame-stream.js';
import { pcmEncoding } from '../../codecs/pcm/packet-encoder.js';
import { QcelpDecoder, type QcelpDecoderOptions } from '../../codecs/qcelp/decoder.js';
import { QcelpEncoder, type QcelpEncoderOptions } from '../../codecs/qcelp/encoder.js';
import { RATES } from '../../codecs/qcelp/options.js';
import { FRAME_SIZE, QCELP_CONFIG, SAMPLE_RATE } from '../../codecs/qcelp/packets.js';
import { openQcelpStream } from '../../codecs/qcelp/stream.js';
import type { PacketEncoder } from '../../core/codec.js';
import { wait } from '../../core/task.js';
import { openPkt, openQcp } from '../../formats/qcp/qcp-demuxer.js';
import { pktMuxer, qcpMuxer } from '../../formats/qcp/qcp-muxer.js';
import { rawMuxer } from '../../formats/raw/raw-muxer.js';
import { usualMask } from '../../pcm/speakers.js';
import { FileEncoder } from '../../pipeline/file-encoder.js';
import type { Readers } from '../../pipeline/open.js';
import { type Command, FLAG, parseArguments, parseNumber, UsageError, VALUE } from '../arguments.js';
import { withInput, writeTrack } from '../files.js';

const usage = `Usage: timbrel celp13k [-E | -D] -i IN -o OUT [options]

Codes QCELP 13k as 3GPP2's celp13k does. Audio is raw: 16-bit little-endian, mono, 8 kHz. "-" is a pipe.

  -E        encode only (default: encode and decode)
  -D        decode only
  -P        packets of 36 bytes, and not a QCP file
  -m MODE   the reduced-rate mode, from 0 (default) to 4
  -l RATE   the lowest rate: 1 (eighth, the default), 2 (quarter), 3 (half) or 4 (full)
  -h RATE   the highest rate (default: 4)
  -s 0|1    the post-filter (default: 1)
  -z        no pitch pre-filter
  -e        the audio as the encoder sees it, which is without either filter
  -f N      stop after N frames
  -T 0      no TTY handling, which is the only choice`;

const OPTIONS = {
  input: { ...VALUE, short: 'i' },
  output: { ...VALUE, short: 'o' },
  encode: { ...FLAG, short: 'E' },
  decode: { ...FLAG, short: 'D' },
  packets: { ...FLAG, short: 'P' },
  mode: { ...VALUE, short: 'm' },
  lowest: { ...VALUE, short: 'l' },
  highest: { ...VALUE, short: 'h' },
  postfilter: { ...VALUE, short: 's' },
  'no-prefilter': { ...FLAG, short: 'z' },
  plain: { ...FLAG, short: 'e' },
  frames: { ...VALUE, short: 'f' },
  tty: { ...VALUE, short: 'T' },
} as const;

function integerOf(
  flag: string,
  text: string | undefined,
  least: number,
  most: number,
  usual: number,
): number {
  return checkInteger(flag, parseNumber(flag, text) ?? usual, least, most);
}

/** The original fills up its last frame, and does not bring out the delay. */
function packetSource(options: QcelpEncoderOptions): FrameSource {
  const encoder = new QcelpEncoder(options);
  let missing = 0;
  return {
    push(planes) {
      missing = (((missing - planes[0].length) % FRAME_SIZE) + FRAME_SIZE) % FRAME_SIZE;
      return encoder.push(planes);
    },
    flush: () => encoder.push(new Float32Array(missing)),
    dispose: () => encoder.dispose(),
  };
}

/** Writes audio as raw 16-bit samples. */
function rawEncoder(): PacketEncoder {
  return pcmEncoding.create({ sampleRate: SAMPLE_RATE, channels: 1, channelMask: usualMask(1) }, {});
}

function thereAndBack(source: FrameSource, options: QcelpDecoderOptions): PacketEncoder {
  const [decoder, output] = [new QcelpDecoder(options), rawEncoder()];
  const play = (packets: Uint8Array[]) =>
    packets.flatMap((packet) => output.encode([decoder.decode(packet)]));
  return {
    ...output,
    encode: (planes) => play(source.push(planes)),
    end: () => play(source.flush()),
    dispose() {
      for (const part of [source, decoder]) part.dispose();
    },
  };
}

function limited(encoder: PacketEncoder, samples: number): PacketEncoder {
  let left = samples;
  return {
    ...encoder,
    encode([plane]) {
      const part = plane.subarray(0, left);
      left -= part.length;
      return part.length > 0 ? encoder.encode([part]) : [];
    },
  };
}

async function run(args: string[]): Promise<void> {
  const { values, positionals } = parseArguments(args, OPTIONS);
  const { input, output, packets, plain } = values;
  if (parseNumber('-T', values.tty))
    throw new UsageError('TTY handling is not supported. Give -T 0, or leave -T out.');
  if (input === undefined || output === undefined || positionals.length > 0)
    throw new UsageError('celp13k takes its files as -i IN -o OUT.');
  if (values.encode && values.decode) throw new UsageError('Give -E or -D, or neither for both.');
  const encoding = {
    reducedRateMode: integerOf('-m', values.mode, 0, 4, 0),
    minRate: RATES[integerOf('-l', values.lowest, 1, 4, 1) - 1],
    maxRate: RATES[integerOf('-h', values.highest, 1, 4, 4) - 1],
  };
  const decoding = {
    postfilter: integerOf('-s', values.postfilter, 0, 1, 1) === 1 && !plain,
    pitchPrefilter: !values['no-prefilter'] && !plain,
  };
  const samples = FRAME_SIZE * integerOf('-f', values.frames, 0, 2 ** 32, 2 ** 32);
  function createEncoder(): PacketEncoder {
    if (values.decode) return rawEncoder();
    const source = packetSource(encoding);
    return values.encode ? frameEncoder(source, QCELP_CONFIG, FRAME_SIZE) : thereAndBack(source, decoding);
  }
  const muxer = values.encode ? (packets ? pktMuxer() : qcpMuxer()) : rawMuxer();
  const readers: Readers = {
    openDemuxer: packets ? openPkt : openQcp,
    openStream: (config, context) => wait(openQcelpStream(config, context, decoding)),
  };
  const how = values.decode ? { readers } : { options: { raw: { sampleRate: SAMPLE_RATE } } };
  await withInput({ path: input, ...how }, ({ track }) =>
    writeTrack(track, new FileEncoder(limited(createEncoder(), samples), muxer), { path: output, input }),
  );
}

export const command: Command = { usage, run };
