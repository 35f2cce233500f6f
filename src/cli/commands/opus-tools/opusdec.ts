import { checkInteger, checkNumber } from '../../../../bindings/checks.js';
import { opusDownmix } from '../../../codecs/opus/downmix.js';
import { SoftClipper } from '../../../codecs/opus/soft-clipper.js';
import { OpusPacketDecoder, type OpusSetup, openOpusStream } from '../../../codecs/opus/stream.js';
import { pcmEncoding } from '../../../codecs/pcm/packet-encoder.js';
import type { Link } from '../../../core/demuxer.js';
import type { Progress } from '../../../core/pacer.js';
import type { Packet } from '../../../core/packet.js';
import { run as runTask, wait } from '../../../core/task.js';
import { OPUS_MAPPING } from '../../../formats/ogg/mappings.js';
import { openOgg } from '../../../formats/ogg/ogg-demuxer.js';
import { rawMuxer } from '../../../formats/raw/raw-muxer.js';
import { isMatroska } from '../../../formats/signatures.js';
import { wavMuxer } from '../../../formats/wav/wav-muxer.js';
import { emptyMetadata } from '../../../metadata/metadata.js';
import type { Planes } from '../../../pcm/planes.js';
import { resampledLength } from '../../../pcm/rate-converter.js';
import { toVorbisOrder } from '../../../pcm/speakers.js';
import { encodeTrack } from '../../../pipeline/encode.js';
import { FileEncoder } from '../../../pipeline/file-encoder.js';
import type { Readers } from '../../../pipeline/open.js';
import { type Command, FLAG, parseArguments, parseNumber, UsageError, VALUE } from '../../arguments.js';
import { warnOf, withInput, writeTrack } from '../../files.js';
import { withPlayer } from '../../player.js';
import { seededRandom } from '../../random.js';
import { print, showTime, tell } from '../../terminal.js';
import { version } from '../../version.js';
import { type RangeLog, withRangeLog } from './ranges.js';

const usage = `Usage: timbrel opusdec [options] IN [OUT]

Decodes Ogg Opus as opusdec of the Opus tools does. IN is a file, a URL or "-". OUT is a WAV file if its name ends
in .wav, and raw PCM otherwise. Without it, the audio is played by aplay, play or ffplay.

  -V, --version, --quiet
  --rate HZ          default: the rate that the audio had before it was encoded
  --force-stereo
  --gain DB
  --no-dither        round plainly to 16 bits
  --float            32-bit floats
  --force-wav        write a WAV file, whatever its name
  --packet-loss N    lose so many percent of the packets
  --save-range FILE  write check values for every packet`;

const OPTIONS = {
  version: { type: 'boolean', short: 'V' },
  'version-short': FLAG,
  quiet: FLAG,
  rate: VALUE,
  'force-stereo': FLAG,
  gain: VALUE,
  'no-dither': FLAG,
  float: FLAG,
  'force-wav': FLAG,
  'packet-loss': VALUE,
  'save-range': VALUE,
} as const;

function readersFor(extraGainDb: number, lossPercent: number, log: RangeLog | undefined): Readers {
  const random = seededRandom();
  class WatchedDecoder extends OpusPacketDecoder {
    constructor(setup: OpusSetup) {
      super(setup, 'header');
      this.setGain('header', extraGainDb);
    }

    protected override decodeInto(packet: Packet | null, planes: Planes): void {
      super.decodeInto(random(1e6) < 1e4 * lossPercent ? null : packet, planes);
      if (packet) log?.add(packet.data, this.handle, this.setup.header.streams);
    }
  }
  return {
    *openDemuxer(context) {
      if (isMatroska(yield* context.reader.peek(4)))
        throw new Error('opusdec reads Ogg Opus, and this is WebM. "timbrel convert" reads it.');
      return yield* openOgg(context, [OPUS_MAPPING]);
    },
    openStream: (config, context) =>
      wait(openOpusStream(config, context, (setup) => new WatchedDecoder(setup))),
  };
}

interface Wishes {
  readonly rate: number | undefined;
  readonly stereo: boolean;
  readonly float: boolean;
  readonly dither: boolean;
  readonly header: boolean;
}

/** Links that differ are all brought to 48 kHz, or to stereo. Raw PCM keeps the stream's order of channels. */
function createEncoder(links: readonly Link[], wishes: Wishes): FileEncoder {
  const [first] = links;
  const rates = new Set(links.map(({ originalRate }) => originalRate || 48000));
  const [own] = rates;
  const sampleRate = wishes.rate ?? (rates.size > 1 || own < 8000 || own > 192_000 ? 48000 : own);
  const channels =
    wishes.stereo || links.some((link) => link.channels !== first.channels) ? 2 : first.channels;
  const length = links.reduce((sum, link) => sum + (link.length ?? 0), 0);
  const bits = wishes.float ? 'f32' : 16;
  const pcm = pcmEncoding.create(first, { sampleRate, channels, bits, dither: wishes.dither });
  const clipper = new SoftClipper();
  function encode(planes: readonly Float32Array[]): Packet[] {
    if (!wishes.float) clipper.apply(planes);
    return pcm.encode(wishes.header || first.channelMask === 0 ? planes : toVorbisOrder(planes));
  }
  const setup = {
    config: pcm.config,
    metadata: emptyMetadata(),
    length: resampledLength(length, 48000, sampleRate),
  };
  const encoder = new FileEncoder({ ...pcm, encode }, wishes.header ? wavMuxer(setup) : rawMuxer());
  encoder.input = {
    ...pcm.input,
    round: Math.floor,
    matrixFor: channels === 2 ? (link) => opusDownmix(link, 2, true) : undefined,
  };
  return encoder;
}

async function run(args: string[]): Promise<void> {
  const { values, positionals } = parseArguments(args, OPTIONS, true);
  if (values.version || values['version-short'])
    return print(`opusdec Timbrel ${version()} (using libopus 1.5.2)`);
  const [path, output, extra]: (string | undefined)[] = positionals;
  if (path === undefined || extra !== undefined)
    throw new UsageError('opusdec takes an input, and an output or none.');
  const gainDb = checkNumber('--gain', parseNumber('--gain', values.gain) ?? 0, -256, 256);
  const loss = checkNumber('--packet-loss', parseNumber('--packet-loss', values['packet-loss']) ?? 0, 0, 100);
  const rate = parseNumber('--rate', values.rate) || (output === undefined ? 48000 : undefined);
  const wishes: Wishes = {
    rate: rate && checkInteger('--rate', rate, 100, 768_000),
    stereo: values['force-stereo'] === true,
    float: values.float === true && output !== undefined,
    dither: !values['no-dither'],
    header: output === undefined || values['force-wav'] || /\.wav$/i.test(output),
  };
  await withRangeLog(values['save-range'], (log) =>
    withInput({ path, mayBeUrl: true, readers: readersFor(gainDb, loss, log) }, async ({ track }) => {
      const encoder = createEncoder(track.links, wishes);
      const { vendor, tags } = track.links[0].metadata;
      const lines = [
        `Decoding to ${encoder.input.sampleRate} Hz, ${encoder.input.channels} channels`,
        `Encoded with ${vendor}`,
        ...tags.map((tag) => tag.join('=')),
      ];
      if (!values.quiet) lines.forEach(tell);
      function onProgress(progress: Progress): Promise<void> | undefined {
        if (!values.quiet) showTime(progress);
        return log?.flush();
      }
      if (output !== undefined)
        await writeTrack(track, encoder, { path: output, input: path }, { onProgress });
      else
        await withPlayer((player) => runTask(encodeTrack(track, encoder, player, warnOf(path), onProgress)));
    }),
  );
}

export const command: Command = { usage, run };
