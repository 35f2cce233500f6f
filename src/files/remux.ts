// Writes Ogg Opus from WebM, or from Ogg Opus with other tags. The audio packets stay as they are.

import { CodecError } from '../../bindings/error.js';
import { isContainer } from '../../bindings/opus/mistakes.js';
import { packetSamples } from '../../bindings/opus/packet.js';
import type { ByteReader } from '../containers/byte-reader.js';
import { concat, hasText } from '../containers/bytes.js';
import { type Comments, isPicture, readComments, toComments } from '../containers/comments.js';
import { emptyMetadata } from '../containers/metadata.js';
import { emptyPacket, OggOpusMuxer } from '../containers/ogg/opus-muxer.js';
import { PacketAssembler } from '../containers/ogg/packets.js';
import { encodeOggPage, type OggPage } from '../containers/ogg/page.js';
import { PageCursor } from '../containers/ogg/page-cursor.js';
import { OggStreamWriter } from '../containers/ogg/stream-writer.js';
import { isOpusHead, writeOpusHead, writeOpusTags } from '../containers/opus-head.js';
import { toTags } from '../containers/tags.js';
import { type Task, wait } from '../containers/task.js';
import { isVorbisHeader, writeVorbisComments } from '../containers/vorbis-head.js';
import type { Warn } from '../containers/warnings.js';
import { BlockReader } from '../containers/webm/blocks.js';
import { isWebm } from '../containers/webm/elements.js';
import { opusHeaderOf, readWebmHeader } from '../containers/webm/header.js';
import { withTags } from './encode.js';
import type { Tagging } from './format.js';
import type { Sink } from './sink.js';

export interface Retagging extends Tagging {
  /** The link of a chain that gets the tags and pictures. 0 by default. */
  readonly link?: number;
  /** @internal Edits Ogg Vorbis too. */
  readonly takesVorbis?: boolean;
}

const LEAST_PRE_SKIP = 120;

function noOpus(): CodecError {
  return new CodecError(
    'unsupported',
    'Only Opus, in Ogg or WebM, can be copied without encoding, and this file has none.',
  );
}

function* fromWebm(reader: ByteReader, sink: Sink, options: Tagging, warn: Warn): Task<void> {
  const header = yield* readWebmHeader(reader);
  if (header.codec !== 'opus') throw noOpus();
  const { tags, pictures } = withTags(header.metadata, options);
  const head = opusHeaderOf(header);
  // Browsers record with no pre-skip, which checkers of Ogg find implausible. They get something to skip.
  const filler = head.preSkip < LEAST_PRE_SKIP ? LEAST_PRE_SKIP : 0;
  const muxer = new OggOpusMuxer({
    head: writeOpusHead({ ...head, preSkip: head.preSkip + filler }),
    tags: toTags(tags),
    pictures,
  });
  if (filler > 0) yield* wait(sink.write(muxer.write(emptyPacket(head.streams))));
  const blocks = new BlockReader(reader, header, header.dataStart, warn);
  let padding = 0;
  for (let block = yield* blocks.next(); block; block = yield* blocks.next()) {
    for (const packet of block.packets) {
      if (packetSamples(packet) === 0 || isContainer(packet)) warn('Damaged Opus packets were left out.');
      else {
        padding = Math.min(Math.round(48000 * block.padding), packetSamples(packet));
        yield* wait(sink.write(muxer.write(packet)));
      }
    }
  }
  yield* wait(sink.write(muxer.end({ length: Math.max(muxer.length - padding, 0) })));
}

/** Comments that are not replaced keep their spelling and their order. */
function edited(old: Comments, options: Tagging): Comments {
  const replaced = new Set(Object.keys(options.tags ?? {}).map((name) => name.toUpperCase()));
  const stays = (comment: string) =>
    isPicture(comment) && options.pictures ? false : !replaced.has(comment.split('=', 1)[0].toUpperCase());
  return {
    ...old,
    comments: [...old.comments.filter(stays), ...toComments(withTags(emptyMetadata(), options))],
  };
}

/** Replaces the second packet of one stream, and numbers the stream's later pages anew. */
class TagRewriter {
  readonly #options: Tagging;
  readonly #assembler = new PacketAssembler();
  readonly #head: OggPage;
  /** What to add to the numbers of pages, once the tags are written. */
  shift: number | undefined;

  constructor(head: OggPage, options: Tagging) {
    this.#options = options;
    this.#head = head;
    this.#assembler.add(head);
  }

  rewrite(page: OggPage): Uint8Array[] {
    if (page.serial !== this.#head.serial) return [encodeOggPage(page)];
    if (this.shift !== undefined)
      return [encodeOggPage({ ...page, sequence: (page.sequence + this.shift) >>> 0 })];
    const [packet] = this.#assembler.add(page);
    const isOpus = isOpusHead(this.#head.body);
    const signature = isOpus ? 'OpusTags' : '\x03vorbis';
    const old =
      packet && hasText(packet, 0, signature) ? readComments(packet.subarray(signature.length)) : undefined;
    if (this.#assembler.hole || (packet && !old?.whole))
      throw new CodecError('invalid-data', 'The tags of this file are damaged, so an edit would lose some.');
    if (!old) return [];
    // Audio should start a page, but may follow the tags on theirs.
    const segments = page.lacing.findIndex((size) => size < 255) + 1;
    const rest = {
      ...page,
      continued: false,
      lacing: page.lacing.subarray(segments),
      body: page.body.subarray(255 * (segments - 1) + page.lacing[segments - 1]),
    };
    const writer = Object.assign(new OggStreamWriter({ serial: page.serial }), {
      sequence: this.#head.sequence + 1,
    });
    const comments = edited(old, this.#options);
    const pages = [
      ...writer.write(isOpus ? writeOpusTags(comments, 512) : writeVorbisComments(comments), 0, {
        last: page.last && rest.lacing.length === 0,
      }),
      ...writer.flush(),
    ];
    this.shift = this.#head.sequence + pages.length - page.sequence + Math.min(rest.lacing.length, 1);
    return rest.lacing.length > 0 ? [...pages, ...this.rewrite(rest)] : pages;
  }
}

/** Goes page by page, so other streams and links, and all timing, stay as they are. */
function* fromOgg(reader: ByteReader, sink: Sink, options: Retagging, warn: Warn): Task<void> {
  const pages = new PageCursor(reader);
  const { link = 0 } = options;
  let rewriter: TagRewriter | undefined;
  let [links, starting, counted, done] = [0, false, false, false];
  for (;;) {
    const { position } = pages;
    const page = yield* pages.next();
    const junk = (page?.offset ?? pages.scanned) - position;
    if (junk > 0) warn(`${junk} bytes at offset ${position} are no Ogg page, and were left out.`);
    done ||= rewriter?.shift !== undefined;
    if (!page) break;
    if (page.first && !starting) [rewriter, counted] = [undefined, false];
    starting = page.first;
    yield* wait(sink.write(concat(rewriter?.rewrite(page) ?? [encodeOggPage(page)])));
    if (
      !page.first ||
      counted ||
      !(isOpusHead(page.body) || (options.takesVorbis && isVorbisHeader(page.body)))
    )
      continue;
    counted = true;
    if (links++ === link) rewriter = new TagRewriter(page, options);
  }
  if (links === 0) throw noOpus();
  if (link >= links)
    throw new CodecError(
      'invalid-argument',
      `There is no link ${link}: this file has links 0 to ${links - 1}.`,
    );
  if (!done) throw new CodecError('invalid-data', 'The opus stream ends inside its headers.');
}

export function* remux(reader: ByteReader, sink: Sink, options: Retagging, warn: Warn): Task<void> {
  if (!isWebm(yield* reader.peek(4))) return yield* fromOgg(reader, sink, options, warn);
  if (options.link)
    throw new CodecError(
      'invalid-argument',
      `There is no link ${options.link}: a WebM file has only link 0.`,
    );
  return yield* fromWebm(reader, sink, options, warn);
}
