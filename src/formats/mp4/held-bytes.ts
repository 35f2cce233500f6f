// The part of a stream that is kept in memory, because its header comes after it or its edits go back in it.

import { CodecError } from '../../../bindings/error.js';
import type { Task } from '../../core/task.js';
import { ByteReader } from '../../io/byte-reader.js';
import { peekBox } from './boxes.js';

export const MAX_HELD_BYTES: number = 2 ** 30;
const PIECE_BYTES = 2 ** 20;

export class HeldBytes {
  /** The offset up to which bytes are held, which is 0 while none are. */
  end = 0;
  /** Reads the bytes that are held, at their offsets in the file. */
  readonly reader: ByteReader;
  readonly #pieces: { readonly start: number; readonly bytes: Uint8Array }[] = [];

  constructor() {
    this.reader = new ByteReader({ read: (offset, length) => this.#read(offset, length) });
  }

  /** Keeps the bytes from the stream's position up to an offset, or up to the stream's end if that comes first. */
  *hold(stream: ByteReader, end: number): Task<void> {
    if (end - (this.#pieces[0]?.start ?? stream.position) > MAX_HELD_BYTES)
      throw new CodecError(
        'limit',
        `This MP4 file cannot be read in one pass, so as a stream it may have ${MAX_HELD_BYTES} bytes at most. Pass a path, a Blob or a URL.`,
      );
    while (stream.position < end) {
      const start = stream.position;
      const bytes = yield* stream.read(Math.min(end - start, PIECE_BYTES));
      if (bytes.length === 0) break;
      this.#pieces.push({ start, bytes });
      this.end = stream.position;
    }
  }

  /** Keeps the boxes from an offset up to the stream's end. */
  *holdRest(stream: ByteReader, offset: number): Task<void> {
    for (
      let box = yield* peekBox(stream, offset);
      box && Number.isFinite(box.end);
      box = yield* peekBox(stream, box.end)
    )
      yield* this.hold(stream, box.end);
  }

  #read(offset: number, length: number): Uint8Array {
    const piece = this.#pieces.findLast(({ start }) => start <= offset);
    return piece?.bytes.subarray(offset - piece.start, offset - piece.start + length) ?? new Uint8Array(0);
  }
}
