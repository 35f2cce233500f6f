// Floor 1 (section 7): straight lines between posts, on a scale of decibels.

import { arena } from '../../memory/arena';
import { Floats, Ints, Row, rowBytes } from '../../memory/views';
import { gains } from '../gains';
import { Books, Codebook, shelf } from './codebook';
import { bitsOf, packet } from './packet';

const MAX_POSTS = 65;
/** Marks a height that was only predicted, which the curve passes by. */
const UNUSED = 0x8000;

/** A group of posts, whose books one code chooses. */
@unmanaged
class Partition {
  posts: i32;
  choiceBits: i32;
  chooser: Codebook;
  books: Books;
}

@unmanaged
class Post {
  x: i32;
  /** The nearest posts on each side, of those that come before it in the packet. */
  low: i32;
  high: i32;
  /** The next post to the right. Post 1 is the last. */
  next: i32;
  /** Its share of the way between its neighbours, in units of 2^-32 and rounded up. */
  share: u64;
}

const classes = changetype<Row<Partition>>(memory.data(16 * 16, 16));
const classOfPartition = changetype<Ints>(memory.data(32 * 4, 16));

/**
 * Level y0 + (y1 - y0)(x - x0) / (x1 - x0), with the quotient rounded towards zero, which 32 bits of
 * fraction give exactly. It writes up to three values past `count`.
 */
function drawLine(y0: i32, y1: i32, width: i32, count: i32, curve: Floats): void {
  const slope = i64((f64(abs(y1 - y0)) * 4294967296) / width) + 1;
  const step = y1 < y0 ? -slope : slope;
  let y = (i64(y0) << 32) + (y1 < y0 ? 0xffffffff : 0);
  for (let x = 0; x < count; x += 4, y += 4 * step) {
    curve[x] = gains[i32(y >> 32)];
    curve[x + 1] = gains[i32((y + step) >> 32)];
    curve[x + 2] = gains[i32((y + 2 * step) >> 32)];
    curve[x + 3] = gains[i32((y + 3 * step) >> 32)];
  }
}

@unmanaged
export class Floor1 {
  private partitionCount: i32;
  private partitions: Row<Partition>;
  private multiplier: i32;
  private range: i32;
  private postCount: i32;
  private posts: Row<Post>;

  static setUp(): Floor1 | null {
    if (!arena.has(4096)) return null;
    const floor = arena.take<Floor1>(offsetof<Floor1>());
    floor.readPartitions();
    floor.multiplier = packet.read(2) + 1;
    floor.range = (255 + floor.multiplier) / floor.multiplier;
    return floor.postCount <= MAX_POSTS && floor.readPosts() ? floor : null;
  }

  private readPartitions(): void {
    const count = packet.read(5);
    let classCount = 0;
    for (let i = 0; i < count; i++) {
      classOfPartition[i] = packet.read(4);
      classCount = max(classCount, classOfPartition[i] + 1);
    }
    for (let i = 0; i < classCount; i++) {
      const kind = classes.at(i);
      kind.posts = packet.read(3) + 1;
      kind.choiceBits = packet.read(2);
      if (kind.choiceBits > 0) kind.chooser = shelf.book(packet.read(8));
      kind.books = arena.take<Books>(4 << kind.choiceBits);
      for (let j = 0; j < 1 << kind.choiceBits; j++) {
        const number = packet.read(8);
        kind.books[j] = number === 0 ? 0 : changetype<usize>(shelf.book(number - 1));
      }
    }
    this.partitionCount = count;
    this.partitions = arena.take<Row<Partition>>(rowBytes<Partition>(count));
    this.postCount = 2;
    for (let i = 0; i < count; i++) {
      const kind = classes.at(classOfPartition[i]);
      memory.copy(changetype<usize>(this.partitions.at(i)), changetype<usize>(kind), offsetof<Partition>());
      this.postCount += kind.posts;
    }
  }

  private readPosts(): bool {
    const posts = arena.take<Row<Post>>(rowBytes<Post>(this.postCount));
    const bits = packet.read(4);
    this.posts = posts;
    posts.at(0).x = 0;
    posts.at(0).next = 1;
    posts.at(1).x = 1 << bits;
    for (let i = 2; i < this.postCount; i++) {
      const post = posts.at(i);
      post.x = packet.read(bits);
      post.low = 0;
      while (posts.at(posts.at(post.low).next).x <= post.x) post.low = posts.at(post.low).next;
      const low = posts.at(post.low);
      if (low.x === post.x) return false;
      post.high = post.next = low.next;
      low.next = i;
      post.share = (u64(post.x - low.x) << 32) / u64(posts.at(post.high).x - low.x) + 1;
    }
    return true;
  }

  /** Gives the height of each post. Returns whether the channel sounds. */
  read(heights: Ints): bool {
    if (!packet.flag()) return false;
    heights[0] = packet.read(bitsOf(this.range - 1));
    heights[1] = packet.read(bitsOf(this.range - 1));
    for (let i = 0, post = 2; i < this.partitionCount; i++) {
      const partition = this.partitions.at(i);
      const bits = partition.choiceBits;
      let choices = bits > 0 ? partition.chooser.readEntry() : 0;
      for (const end = post + partition.posts; post < end; post++, choices >>= bits) {
        const book = partition.books[choices & ((1 << bits) - 1)];
        heights[post] = book === 0 ? 0 : changetype<Codebook>(book).readEntry();
      }
    }
    if (packet.overran) return false;
    this.addPredictions(heights);
    return true;
  }

  /** Small codes alternate above and below the prediction, until the room on one side runs out. */
  private addPredictions(heights: Ints): void {
    for (let i = 2; i < this.postCount; i++) {
      const post = this.posts.at(i);
      const low = heights[post.low];
      const high = heights[post.high];
      const rise = (high & ~UNUSED) - (low & ~UNUSED);
      const part = i32((u64(abs(rise)) * post.share) >>> 32);
      const predicted = (low & ~UNUSED) + select(-part, part, rise < 0);
      const code = heights[i];
      const above = this.range - predicted;
      const near = predicted + ((code >> 1) ^ -(code & 1));
      const far = select(code, this.range - code - 1, above > predicted);
      const height = select(near, far, code < 2 * min(above, predicted)) & (UNUSED - 1);
      const keep = select(-1, ~UNUSED, code === 0);
      heights[post.low] = low & keep;
      heights[post.high] = high & keep;
      heights[i] = select(predicted | UNUSED, height, code === 0);
    }
  }

  render(heights: Ints, lines: i32, curve: Floats): void {
    let x0 = 0;
    let y0 = min(heights[0] * this.multiplier, 255);
    for (let i = 0; i !== 1 && x0 < lines; ) {
      i = this.posts.at(i).next;
      if (heights[i] >= UNUSED) continue;
      const x1 = this.posts.at(i).x;
      const y1 = min(heights[i] * this.multiplier, 255);
      drawLine(y0, y1, x1 - x0, min(x1, lines) - x0, curve.from(x0));
      x0 = x1;
      y0 = y1;
    }
    for (; x0 < lines; x0 += 4) curve.setVec(x0, gains.splat(y0));
  }
}
