import type { Block } from '../../../bindings/block.js';
import { checkLive } from '../../../bindings/block.js';
import { checkBoolean, checkBytes } from '../../../bindings/checks.js';
import { CodecError, wrongArgument } from '../../../bindings/error.js';
import { warnOfUnread, watchOptions } from '../../../bindings/options.js';
import { DAMAGED, decoderHeap, SAME, type TheoraDecoderExports } from '../../../bindings/theora/decoder.js';
import type { BytesLike } from '../../../bindings/typed-arrays.js';
import { hasText } from '../../core/bytes.js';
import type { Tags } from '../../metadata/tags.js';
import { TheoraCodec } from './base.js';
import {
  type Area,
  areasOf,
  checkFrame,
  createFrame,
  type FrameFormat,
  PLANE_NAMES,
  type TheoraFrame,
  takePlane,
} from './frame.js';
import { granuleOf, hasSignature, isKeyFrame, readTheoraComments, readTheoraHead, SETUP } from './head.js';
import { readTheoraGranule } from './packets.js';

export interface TheoraDecoderOptions {
  /** The first three packets of the stream. */
  readonly headers: readonly BytesLike[];
  /** Off, frames are the whole coded ones, and not just the picture. */
  readonly crop?: boolean;
}

/** The position in a packet is a 32-bit count of bits. */
const MAX_PACKET_BYTES = 2 ** 27;

/** Each packet gives a frame. After a damaged or a lost one, that is the last good frame until a key frame comes. */
export class TheoraDecoder extends TheoraCodec {
  /** @internal */
  declare protected readonly state: Block<TheoraDecoderExports>;
  readonly vendor: string;
  readonly tags: Tags;
  /** That of the frames. */
  readonly format: FrameFormat;
  readonly #areas: readonly Area[];
  #outcome = SAME;
  #needsKey = true;
  #frame = -1;
  #keyFrame = -1;

  constructor(options: TheoraDecoderOptions) {
    options = watchOptions(options, ['headers', 'crop']);
    const { headers } = options;
    if (!Array.isArray(headers) || headers.length !== 3)
      throw wrongArgument('headers', "an array of the stream's first three packets", headers);
    const crop = checkBoolean('crop', options.crop ?? true);
    const [first, second, third] = headers.map((header) => checkBytes('A header', header));
    const info = readTheoraHead(first);
    if (!hasSignature(third, SETUP))
      throw new CodecError('invalid-data', 'The setup header of Theora, which is its third, is missing.');
    super(decoderHeap(), info, third.subarray(0, MAX_PACKET_BYTES));
    ({ vendor: this.vendor, tags: this.tags } = readTheoraComments(second));
    const [width, height] = crop ? [info.width, info.height] : [info.frameWidth, info.frameHeight];
    this.format = { width, height, pixelFormat: info.pixelFormat };
    this.#areas = crop ? areasOf(this.format, info.pictureX, info.pictureY) : areasOf(this.format);
    warnOfUnread(options);
  }

  /** Whether the last frame stands in for one that could not be decoded. */
  get concealed(): boolean {
    return this.#outcome === DAMAGED;
  }

  /** Whether the stream said that the last frame is the same as the one before. */
  get duplicate(): boolean {
    return this.#outcome === SAME && this.#frame >= 0;
  }

  get keyFrame(): boolean {
    return this.#frame >= 0 && this.#frame === this.#keyFrame;
  }

  /** The granule position of the last frame. Set it after a jump, and it counts on from there. */
  get granule(): bigint {
    return this.#frame < 0 ? 0n : granuleOf(this.info, { frame: this.#frame, keyFrame: this.#keyFrame });
  }

  set granule(granule: bigint | number) {
    ({ frame: this.#frame, keyFrame: this.#keyFrame } = readTheoraGranule(this.info, granule));
  }

  /** null is a lost packet, and an empty one a duplicate frame. */
  decode(packet: BytesLike | null): TheoraFrame {
    this.skip(packet);
    return this.#copy(createFrame(this.format));
  }

  decodeInto(packet: BytesLike | null, target: TheoraFrame): void {
    checkFrame(target, this.#areas);
    this.skip(packet);
    this.#copy(target);
  }

  /** Decodes a frame that is not wanted, as on the way from a key frame to the target of a seek. */
  skip(data: BytesLike | null): void {
    checkLive(this.state);
    const packet = data === null ? null : checkBytes('The packet', data);
    if (packet !== null && hasText(packet, 0, 'OggS'))
      throw new CodecError(
        'invalid-data',
        'This packet is an Ogg page. openVideo reads files, and OggDemuxer gives their packets.',
      );
    if (packet !== null && packet[0] >= 0x80 && hasSignature(packet, packet[0]))
      throw new CodecError(
        'invalid-data',
        'This packet is a header. The three headers go to the constructor.',
      );
    const isKey = packet !== null && isKeyFrame(packet);
    this.#outcome = packet === null || (this.#needsKey && !isKey) ? DAMAGED : this.#run(packet);
    this.#needsKey = this.#outcome === DAMAGED;
    this.#frame++;
    if (isKey && !this.#needsKey) this.#keyFrame = this.#frame;
  }

  /** Forgets the stream so far. Until the next key frame, frames are grey. */
  reset(): void {
    checkLive(this.state);
    this.state.heap.wasm.reset(this.state.address);
    [this.#outcome, this.#needsKey, this.#frame, this.#keyFrame] = [SAME, true, -1, -1];
  }

  #run(packet: Uint8Array): number {
    if (packet.length === 0) return SAME;
    if (packet[0] >= 0x80 || packet.length > MAX_PACKET_BYTES) return DAMAGED;
    const { heap, address } = this.state;
    const bytes = heap.packets.reserve(packet.length);
    heap.put(packet, bytes);
    return heap.wasm.decode(address, bytes, packet.length);
  }

  #copy(frame: TheoraFrame): TheoraFrame {
    const { heap, address } = this.state;
    const pixels = heap.samples.reserve(this.format.width * this.format.height);
    for (let plane = 0; plane < 3; plane++) {
      const { left, top, width, height } = this.#areas[plane];
      heap.wasm.copyPlane(address, plane, left, top, width, height, pixels);
      takePlane(heap, pixels, frame[PLANE_NAMES[plane]]);
    }
    return frame;
  }
}
