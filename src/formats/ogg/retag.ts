// Gives one link of an Ogg file other tags. It goes page by page, so other streams and links, and all timing, stay as they are.

import { CodecError } from '../../../bindings/error.js';
import { isOpusHead } from '../../codecs/opus/head.js';
import { isVorbisHeader, writeVorbisComments } from '../../codecs/vorbis/head.js';
import { hasText } from '../../core/bytes.js';
import type { Metadata } from '../../core/metadata.js';
import { type Task, wait } from '../../core/task.js';
import type { Warn } from '../../core/warnings.js';
import type { ByteReader } from '../../io/byte-reader.js';
import type { Sink } from '../../io/sink.js';
import { CHAPTER_TAG } from '../../metadata/chapters.js';
import {
  type Comments,
  type CommentsInput,
  nameOfComment,
  PICTURE_TAG,
  readComments,
  toComments,
} from '../../metadata/comments.js';
import { isOgg } from '../signatures.js';
import { identifyOggStream } from './identify.js';
import { writeOpusTags } from './opus-stream.js';
import { PacketAssembler } from './packets.js';
import { encodeOggPage, type OggPage, OggPageReader } from './page.js';
import { PageCursor } from './page-cursor.js';
import { OggStreamWriter } from './stream-writer.js';

export interface TagEdit {
  /** The names of the tags that go, and whether the pictures and the chapters do. */
  readonly replaced: readonly string[];
  readonly replacesPictures: boolean;
  readonly replacesChapters?: boolean;
  readonly added: Metadata;
}

function hasComments(firstPacket: Uint8Array): boolean {
  return isOpusHead(firstPacket) || isVorbisHeader(firstPacket);
}

/** Comments that are not replaced keep their spelling and their order. */
function edited(
  old: Comments,
  { replaced, replacesPictures, replacesChapters, added }: TagEdit,
): CommentsInput {
  const names = new Set([
    ...replaced.map((name) => name.toUpperCase()),
    ...(replacesPictures ? [PICTURE_TAG] : []),
  ]);
  const goes = (name: string) =>
    names.has(name.toUpperCase()) || (replacesChapters && CHAPTER_TAG.test(name));
  const kept = old.comments.filter((comment) => !goes(nameOfComment(comment)));
  return { ...old, comments: [...kept, ...toComments(added)] };
}

/** Replaces the second packet of one stream, and numbers the stream's later pages anew. */
class TagRewriter {
  readonly #edit: TagEdit;
  readonly #assembler = new PacketAssembler();
  readonly #head: OggPage;
  /** What to add to the numbers of pages, once the tags are written. */
  shift: number | undefined;

  constructor(head: OggPage, edit: TagEdit) {
    this.#edit = edit;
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
    const comments = edited(old, this.#edit);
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

/** The streams of a link start within so many bytes. */
const FIRST_PAGES_BYTES = 1 << 17;

/** Whether this is an Ogg file whose first audio stream with such tags is of one of `codecs`. The reader does not move. */
export function* canRetag(reader: ByteReader, codecs: readonly string[]): Task<boolean> {
  const pages = new OggPageReader();
  for (
    let [start, scanned] = [yield* reader.fill(4), 0];
    isOgg(start) && scanned < Math.min(start.length, FIRST_PAGES_BYTES);
  ) {
    const piece = start.subarray(scanned, scanned + 4096);
    scanned += piece.length;
    for (const { first, body } of pages.push(piece)) {
      if (!first) return false;
      if (hasComments(body)) return codecs.includes(identifyOggStream(body) ?? '');
    }
    start = yield* reader.fill(scanned + 1);
  }
  return false;
}

/** Returns the number of links. If there is no such `link`, the file has been copied as it is. */
export function* retagOgg(
  reader: ByteReader,
  sink: Sink,
  { link, edit, warn }: { link: number; edit: TagEdit; warn: Warn },
): Task<number> {
  const pages = new PageCursor(reader);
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
    for (const bytes of rewriter?.rewrite(page) ?? [encodeOggPage(page)]) yield* wait(sink.write(bytes));
    if (!page.first || counted || !hasComments(page.body)) continue;
    counted = true;
    if (links++ === link) rewriter = new TagRewriter(page, edit);
  }
  if (link < links && !done) throw new CodecError('invalid-data', 'The stream ends inside its headers.');
  return links;
}
