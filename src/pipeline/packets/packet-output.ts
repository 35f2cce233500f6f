// Takes timed packets through the aligner and a muxer to a sink. Copying and the packet writer both end here.

import { checkChoice, listOf } from '../../../bindings/checks.js';
import { CodecError } from '../../../bindings/error.js';
import type { CodecStream, PacketEditor } from '../../core/codec.js';
import type { Metadata } from '../../core/metadata.js';
import type { Muxer, MuxerFormat } from '../../core/muxer.js';
import type { Pace } from '../../core/pacer.js';
import { isSameCodec, type Packet } from '../../core/packet.js';
import { type Task, wait } from '../../core/task.js';
import type { Warn } from '../../core/warnings.js';
import type { Sink } from '../../io/sink.js';
import { FileSink } from '../file-sink.js';
import { warnOfLeftOut } from '../left-out.js';
import type { EncodeOptions } from '../options.js';
import { EDITORS, WRITTEN_FORMATS } from '../registry.js';
import { type FormatName, formatNames } from '../writable.js';
import { type Aligning, PacketAligner } from './aligner.js';
import { Repacketizing } from './repacketizing.js';
import { Untrimmer } from './untrimmer.js';

const TITLES: Readonly<Record<string, string>> = { opus: 'Opus', vorbis: 'Vorbis', pcm: 'PCM', flac: 'FLAC' };

export function checkHolds(name: FormatName, codec: string): void {
  const { codecs } = WRITTEN_FORMATS[checkChoice('format', name, formatNames())];
  if (codecs.includes(codec)) return;
  const titleOf = (each: string) => TITLES[each] ?? each;
  const others = formatNames().filter((other) => WRITTEN_FORMATS[other].codecs.includes(codec));
  throw new CodecError(
    'unsupported',
    `Only ${codecs.map(titleOf).join(', ')} can be copied into the ${name} format, and this is ${titleOf(codec)}.` +
      (others.length > 0 ? ` It goes into ${listOf(others)}.` : ''),
  );
}

export function* openEditor(stream: CodecStream): Task<PacketEditor> {
  return (yield* wait(EDITORS[stream.config.codec]?.()))?.(stream) ?? {};
}

export interface OutputSetup {
  readonly format: MuxerFormat<EncodeOptions>;
  readonly options: EncodeOptions & { readonly packetDurationMs?: number };
  readonly stream: CodecStream;
  readonly editor: PacketEditor;
  readonly metadata: Metadata;
  /** The length that the file is going to have, if that is known. */
  readonly length: number | undefined;
  readonly from: Aligning['from'];
  readonly warn: Warn;
  readonly pace?: Pace;
}

export class PacketOutput {
  readonly aligner: PacketAligner;
  /** This is made anew for the first packet, which tells the delay. */
  muxer: Muxer;
  readonly #setup: OutputSetup;
  readonly #repacketizing: Repacketizing | undefined;
  readonly #untrimmer: Untrimmer | undefined;
  #stream: CodecStream;
  #file: FileSink | undefined;

  /** Wrong options show here, before any target is opened. */
  constructor(setup: OutputSetup) {
    const { format, stream, from, warn, options, metadata } = setup;
    [this.#setup, this.#stream] = [setup, stream];
    this.muxer = this.#createMuxer(stream.config.delay);
    this.aligner = new PacketAligner(stream, setup.editor, {
      format,
      chains: this.muxer.chain !== undefined,
      from,
      warn,
    });
    const { packetDurationMs } = options;
    this.#repacketizing =
      packetDurationMs === undefined ? undefined : new Repacketizing(packetDurationMs, stream.config, warn);
    this.#untrimmer = format.trimsOnlyEnds ? new Untrimmer(warn) : undefined;
    warnOfLeftOut(metadata, options.format, format, warn);
  }

  /** To be called before the packet that has the link's `config`. */
  *startLink(stream: CodecStream, metadata: Metadata, sink: Sink): Task<void> {
    const { options, warn } = this.#setup;
    checkHolds(options.format, stream.config.codec);
    if (this.muxer.chain) {
      yield* this.flushPackets(sink);
      this.muxer.chain({ ...metadata, vendor: 'Timbrel' }, stream.config);
      this.aligner.startLink(stream, yield* openEditor(stream));
    } else if (!isSameCodec(stream.config, this.#stream.config)) {
      throw new CodecError(
        'unsupported',
        `The codec's settings change within this audio, which only Ogg can hold. Copy one link at a time by its start and end, or convert it.`,
      );
    } else if (String(metadata.tags) !== String(this.#setup.metadata.tags) && metadata.tags.length > 0)
      warn(`The ${options.format} format has one set of tags, so those of later links were left out.`);
    this.#stream = stream;
  }

  *write(packets: readonly Packet[], sink: Sink): Task<void> {
    for (const aligned of this.aligner.align(packets)) {
      yield* this.#send(this.#repacketizing?.push(aligned) ?? aligned, sink);
      yield* wait(this.#setup.pace?.());
    }
  }

  flushPackets(sink: Sink): Task<void> {
    return this.#send(this.#repacketizing?.flush() ?? [], sink);
  }

  *flush(sink: Sink): Task<void> {
    yield* this.flushPackets(sink);
    if (!sink.rewriteHeader) yield* this.#mux(this.#untrimmer?.flush() ?? [], sink);
    if (this.#file) yield* this.#file.write(this.muxer.flush?.() ?? []);
  }

  *end(sink: Sink): Task<void> {
    yield* this.flushPackets(sink);
    yield* this.#mux(this.#untrimmer?.end() ?? [], sink);
    const file = this.#file ?? (yield* this.#start(sink, this.#stream.config.delay));
    yield* file.write(this.muxer.end());
    yield* file.finish(Math.max(this.aligner.end + (this.#untrimmer?.added ?? 0), 0));
  }

  #createMuxer(delay: number | undefined): Muxer {
    const { format, stream, editor, from, metadata, length, options } = this.#setup;
    // A caller may leave out or replace any packet.
    const description = (from === 'caller' && editor.partDescription) || stream.config.description;
    return format.create({
      config: { ...stream.config, description, delay },
      metadata: { ...metadata, vendor: 'Timbrel' },
      length,
      options,
    });
  }

  *#start(sink: Sink, delay: number | undefined): Task<FileSink> {
    if ((delay ?? 0) !== (this.#setup.stream.config.delay ?? 0)) this.muxer = this.#createMuxer(delay);
    this.#file = new FileSink(this.muxer, sink, this.#setup.length);
    yield* this.#file.start();
    return this.#file;
  }

  #send(packets: readonly Packet[], sink: Sink): Task<void> {
    return this.#mux(this.#untrimmer?.push(packets) ?? packets, sink);
  }

  *#mux(packets: readonly Packet[], sink: Sink): Task<void> {
    if (packets.length === 0) return;
    const file = this.#file ?? (yield* this.#start(sink, Math.max(-packets[0].position, 0)));
    yield* file.write(this.muxer.write(packets));
  }
}
