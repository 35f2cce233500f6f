import { checkInteger } from '../../../bindings/checks.js';
import { SampleEncoder } from '../../codecs/pcm/sample-encoder.js';
import { QcelpDecoder, type QcelpDecoderOptions } from '../../codecs/qcelp/decoder.js';
import { QcelpEncoder, type QcelpEncoderOptions } from '../../codecs/qcelp/encoder.js';
import { RATES } from '../../codecs/qcelp/options.js';
import { FRAME_SIZE, SAMPLE_RATE } from '../../containers/qcelp-packets.js';
import type { FileEncoder, PacketSource, Reading } from '../../files/format.js';
import { openPkt, openQcp } from '../../files/formats/qcelp-track.js';
import { pktFileEncoder, qcpFileEncoder } from '../../files/formats/qcelp-writer.js';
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
function packetSource(options: QcelpEncoderOptions): PacketSource {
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

function rawEncoder(): FileEncoder {
  const encoder = new SampleEncoder(16, false);
  return {
    input: { sampleRate: SAMPLE_RATE, channels: 1 },
    needsLength: false,
    header: () => new Uint8Array(0),
    write: (planes) => [encoder.encode(planes)],
    end: () => [],
    dispose() {},
  };
}

function thereAndBack(source: PacketSource, options: QcelpDecoderOptions): FileEncoder {
  const [decoder, output] = [new QcelpDecoder(options), rawEncoder()];
  const play = (packets: Uint8Array[]) => packets.flatMap((packet) => output.write([decoder.decode(packet)]));
  return {
    ...output,
    write: (planes) => play(source.push(planes)),
    end: () => play(source.flush()),
    dispose() {
      for (const part of [source, decoder]) part.dispose();
    },
  };
}

function limited(encoder: FileEncoder, samples: number): FileEncoder {
  let left = samples;
  return {
    ...encoder,
    write([plane]) {
      const part = plane.subarray(0, left);
      left -= part.length;
      return part.length > 0 ? encoder.write([part]) : [];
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
  function createEncoder(): FileEncoder {
    if (values.decode) return rawEncoder();
    const source = packetSource(encoding);
    return values.encode
      ? (packets ? pktFileEncoder : qcpFileEncoder)(source)
      : thereAndBack(source, decoding);
  }
  const how = values.decode
    ? { open: (reading: Reading) => (packets ? openPkt : openQcp)(reading, decoding) }
    : { options: { raw: { sampleRate: SAMPLE_RATE } } };
  await withInput({ path: input, ...how }, ({ track }) =>
    writeTrack(track, limited(createEncoder(), samples), { path: output, input }),
  );
}

export const command: Command = { usage, run };
