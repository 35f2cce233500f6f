import { ctl, streamOf } from '../../../../bindings/opus/c-ctl.js';
import { OPUS_OK } from '../../../../bindings/opus/constants.js';
import { opusDownmix } from '../../../codecs/opus/downmix.js';
import { LookaheadEncoder } from '../../../codecs/opus/lookahead-encoder.js';
import { type Bytes, concat, totalLength } from '../../../containers/bytes.js';
import { toComments } from '../../../containers/comments.js';
import { fromReplayGain } from '../../../containers/gain-tags.js';
import { OpusPager, VENDOR } from '../../../containers/ogg/opus-pager.js';
import { toVorbisOrder, usualMask } from '../../../containers/speakers.js';
import type { FileEncoder } from '../../../files/format.js';
import { OggOpusEncoder, usualBitrate } from '../../../files/formats/opus/encoder.js';
import { lsbDepthOf } from '../../../files/formats/opus/writer.js';
import type { Progress } from '../../../files/pacer.js';
import { openTrack } from '../../../files/registry.js';
import type { Link } from '../../../files/track.js';
import { type Command, parseArguments, UsageError } from '../../arguments.js';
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
  gainDb: number,
  log?: RangeLog,
): FileEncoder & { written: number } {
  const { config, channels } = codec;
  const { sampleRate } = source;
  const pages: Bytes[] = [];
  let started = false;
  const encoder = new OggOpusEncoder(codec, sampleRate, {
    createPager: (preSkip) =>
      new OpusPager(
        { ...config, sampleRate, gainDb, preSkip },
        { vendor: VENDOR, comments: settings.comments },
        settings.paging,
      ),
    write: (more) => void pages.push(...more),
    onPacket: (packet) => started && log?.add(packet, codec.handle, config.streams),
  });
  // A live stream should not wait for the look ahead either.
  if (channels > 8 || (source.length === undefined && (settings.paging.maxPageDelayMs ?? 1000) < 1000))
    encoder.decisionDelay = 0;
  function after(action: () => void): Bytes[] {
    action();
    result.written += totalLength(pages);
    return pages.splice(0);
  }
  const result: FileEncoder & { written: number } = {
    input: {
      sampleRate,
      channels,
      channelMask: usualMask(channels),
      matrixFor: channels < source.channels ? (link) => opusDownmix(link, channels, false) : undefined,
    },
    needsLength: false,
    written: 0,
    header: () => header,
    write: (planes) =>
      after(() => encoder.write(config.mappingFamily === 1 ? toVorbisOrder(planes) : planes)),
    end: () => after(() => encoder.end()),
    dispose: () => encoder.dispose(),
  };
  const header = concat(after(() => encoder.chain.start()));
  started = true;
  return result;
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
  const open: typeof openTrack = (reading) => openTrack({ ...reading, ignoresLength: values.ignorelength });
  await withInput({ path, options: { raw: settings.raw }, open }, ({ track }) =>
    withRangeLog(values['save-range'], async (log) => {
      const [source] = track.links;
      // The original reads no tags from WAV or AIFF.
      const inherits = !values['discard-comments'] && !['wav', 'aiff'].includes(source.format);
      const { gainDb, tags } = fromReplayGain(inherits ? source.metadata.tags : [], true);
      const inherited = toComments({
        tags,
        pictures: inherits && !values['discard-pictures'] ? source.metadata.pictures : [],
      });
      const codec = createCodec(source, settings, say);
      const encoder = createEncoder(
        source,
        codec,
        { ...settings, comments: [...settings.comments, ...inherited] },
        gainDb,
        log,
      );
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
