import { ctl, streamOf } from '../../../../bindings/opus/c-ctl.js';
import { OPUS_OK } from '../../../../bindings/opus/constants.js';
import { opusDownmix } from '../../../codecs/opus/downmix.js';
import { lsbDepthOf } from '../../../codecs/opus/encoding.js';
import { VENDOR } from '../../../codecs/opus/head.js';
import { LookaheadEncoder } from '../../../codecs/opus/lookahead-encoder.js';
import { OpusPacketEncoder, usualBitrate } from '../../../codecs/opus/packet-encoder.js';
import { totalLength } from '../../../core/bytes.js';
import type { Link } from '../../../core/demuxer.js';
import type { Metadata } from '../../../core/metadata.js';
import type { Progress } from '../../../core/pacer.js';
import type { Packet } from '../../../core/packet.js';
import type { DemuxContext } from '../../../formats/format.js';
import { OggMuxer } from '../../../formats/ogg/ogg-muxer.js';
import { fromReplayGain } from '../../../metadata/gain-tags.js';
import { openDemuxer } from '../../../pipeline/detect.js';
import { FileEncoder } from '../../../pipeline/file-encoder.js';
import { type Command, parseArguments, splitTag, UsageError } from '../../arguments.js';
import { withInput, writeTrack } from '../../files.js';
import { clockTime, print, showTime, tell } from '../../terminal.js';
import { version } from '../../version.js';
import { type Control, OPTIONS, type OpusencSettings, settingsOf, usage } from './opusenc-options.js';
import { PICTURE_HELP } from './pictures.js';
import { type RangeLog, withRangeLog } from './ranges.js';

function applyControl(codec: LookaheadEncoder, { stream, request, value }: Control): void {
  const handle = stream === undefined ? undefined : streamOf(codec.handle, stream);
  if (stream !== undefined && !handle)
    throw new UsageError(
      `--set-ctl-int names stream ${stream}, but the last is ${codec.config.streams - 1}.`,
    );
  const code = handle ? ctl(handle, handle.kind, [request, value]) : codec.control([request, value]);
  if (code !== OPUS_OK) throw new UsageError(`libopus does not take --set-ctl-int ${request}=${value}.`);
}

function createCodec(source: Link, settings: OpusencSettings, say: (line: string) => void): LookaheadEncoder {
  const { bitrate } = settings;
  const starved =
    settings.downmix === undefined &&
    source.channels > 2 &&
    (bitrate ?? Number.POSITIVE_INFINITY) < 16000 * source.channels;
  if (starved) say('Less than 16 kbit/s for each channel is too little for surround, so it is mixed down.');
  const most = starved ? (source.channels > 8 ? 1 : 2) : settings.downmix || source.channels;
  const channels = Math.min(source.channels, most);
  if (bitrate !== undefined && (bitrate < 500 || bitrate > 1_024_000 * channels)) {
    throw new UsageError(
      `--bitrate is in kbit/s, from 6 to 256 for each channel, so ${bitrate / 1000} makes no sense.`,
    );
  }
  const codec = new LookaheadEncoder({
    ...settings.codec,
    sampleRate: 48000,
    channels,
    lsbDepth: lsbDepthOf(source),
  });
  codec.bitrate = Math.min(bitrate ?? usualBitrate(codec.config, source.sampleRate), 256_000 * channels);
  for (const control of settings.controls) applyControl(codec, control);
  return codec;
}

/** `written` counts the bytes. */
function createEncoder(
  source: Link,
  codec: LookaheadEncoder,
  settings: OpusencSettings,
  inherited: Metadata,
  gainDb: number,
  log?: RangeLog,
): FileEncoder & { written: number } {
  const { config, channels } = codec;
  const encoder = Object.assign(new OpusPacketEncoder(codec, source.sampleRate), { gainDb });
  encoder.onPacket = log && (({ data }) => log.add(data, codec.handle, config.streams));
  // A live stream should not wait for the look ahead either.
  if (channels > 8 || (source.length === undefined && (settings.paging.maxPageDelayMs ?? 1000) < 1000))
    encoder.decisionDelay = 0;
  const given = settings.comments.map((comment) => splitTag('--comment', comment));
  const metadata = { vendor: VENDOR, tags: [...given, ...inherited.tags], pictures: inherited.pictures };
  const ogg = new OggMuxer({ config: encoder.config, metadata, length: undefined, options: settings.paging });
  function write(packets: readonly Packet[]): Uint8Array[] {
    const pages = ogg.write(packets);
    file.written += totalLength(pages);
    return pages;
  }
  const muxer = { header: () => ogg.header(), write, end: () => ogg.end() };
  const file = Object.assign(new FileEncoder(encoder, muxer), { written: ogg.header().length });
  if (channels < source.channels)
    file.input = { ...file.input, matrixFor: (link) => opusDownmix(link, channels, false) };
  return file;
}

async function run(args: string[]): Promise<void> {
  const parsed = parseArguments(args, OPTIONS, true);
  const { values, positionals } = parsed;
  if (values.version || values['version-short'])
    return print(`opusenc Timbrel ${version()} (using libopus 1.5.2)`);
  if (values['help-picture']) return print(PICTURE_HELP);
  if (positionals.length !== 2) throw new UsageError('opusenc takes an input and an output.');
  const settings = settingsOf(parsed);
  const say = values.quiet ? () => {} : tell;
  const [path, output] = positionals;
  const readers = {
    openDemuxer: (context: DemuxContext) => openDemuxer({ ...context, ignoresLength: values.ignorelength }),
  };
  await withInput({ path, options: { raw: settings.raw }, readers }, ({ track }) =>
    withRangeLog(values['save-range'], async (log) => {
      const [source] = track.links;
      // The original reads no tags from WAV or AIFF.
      const inherits = !values['discard-comments'] && !['wav', 'aiff'].includes(source.format);
      const { gainDb, tags } = fromReplayGain(inherits ? source.metadata.tags : [], true);
      const pictures = inherits && !values['discard-pictures'] ? source.metadata.pictures : [];
      const codec = createCodec(source, settings, say);
      const encoder = createEncoder(source, codec, settings, { tags, pictures }, gainDb, log);
      say(
        `Encoding ${source.sampleRate} Hz, ${codec.channels} of ${source.channels} channels, in ${codec.frameDurationMs} ms packets at ${codec.bitrate / 1000} kbit/s`,
      );
      function onProgress(progress: Progress): Promise<void> | undefined {
        if (!values.quiet) showTime(progress);
        return log?.flush();
      }
      const seconds = await writeTrack(track, encoder, { path: output, input: path }, { onProgress });
      say(
        `Encoded ${clockTime(seconds)} in ${encoder.written} bytes${seconds > 0 ? `, ${(encoder.written / 125 / seconds).toFixed(1)} kbit/s` : ''}`,
      );
    }),
  );
}

export const command: Command = { usage, run };
