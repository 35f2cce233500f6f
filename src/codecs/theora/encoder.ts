import type { Block } from '../../../bindings/block.js';
import { checkLive } from '../../../bindings/block.js';
import { checkBoolean, checkInteger, checkNumber } from '../../../bindings/checks.js';
import { CodecError } from '../../../bindings/error.js';
import { acceptOptions, warnOfUnread, watchFrameOptions, watchOptions } from '../../../bindings/options.js';
import {
  ANY,
  encoderHeap,
  KEY,
  REPEAT,
  type TheoraEncoderExports,
} from '../../../bindings/theora/encoder.js';
import { escaped, pack } from '../../core/bytes.js';
import { toComments, writeComments } from '../../metadata/comments.js';
import { toTagList } from '../../metadata/tags.js';
import { TheoraCodec } from './base.js';
import {
  checkBitrate,
  DEFAULT_INTERVAL,
  MAX_INTERVAL,
  OPTION_NAMES,
  type TheoraEncoderOptions,
  toInfo,
} from './description.js';
import { type Area, areasOf, checkFrame, PLANE_NAMES, putPlane, type TheoraFrame } from './frame.js';
import { granuleOf, isKeyFrame, quantizerOf, secondsOf, type TheoraInfo, writeTheoraHead } from './head.js';
import { ownQuantization, vp3Quantization } from './quantization.js';
import { toTrees, writeSetup } from './setup-header.js';
import { TREES } from './vp3-tables.js';

export interface TheoraPacket {
  readonly data: Uint8Array<ArrayBuffer>;
  readonly granule: bigint;
  readonly keyFrame: boolean;
}

/** What can change at every frame. */
interface Settings {
  readonly quality: number;
  readonly bitrate: number;
  readonly speed: number;
  readonly keyFrameInterval: number;
}

function checkSettings(info: TheoraInfo, { quality, bitrate, speed, keyFrameInterval }: Settings): Settings {
  const longest = Math.min(2 ** info.granuleShift, MAX_INTERVAL);
  return {
    quality: checkNumber('quality', quality, 0, 10),
    bitrate: checkBitrate(bitrate),
    speed: checkInteger('speed', speed, 0, 2),
    keyFrameInterval: checkInteger(
      `With a granuleShift of ${info.granuleShift}, keyFrameInterval`,
      keyFrameInterval,
      1,
      longest,
    ),
  };
}

/** VP3 has no code for a run of more than 4129 super blocks. */
function checkForVp3(info: TheoraInfo, { quantization, huffmanCodes }: TheoraEncoderOptions): void {
  const { width, height, frameWidth, frameHeight, pixelFormat } = info;
  const count = (side: number) => Math.ceil(frameWidth / side) * Math.ceil(frameHeight / side);
  const fits = width === frameWidth && height === frameHeight && count(32) + 2 * count(64) < 4129;
  if (fits && pixelFormat === '420' && !quantization && !huffmanCodes) return;
  throw new CodecError(
    'invalid-argument',
    'VP3 needs 4:2:0, sizes that are multiples of 16 up to about 1920 by 1088, and its own tables.',
  );
}

/** Each frame gives one packet, at once. */
export class TheoraEncoder extends TheoraCodec {
  /** @internal */
  declare protected readonly state: Block<TheoraEncoderExports>;
  /** The three packets that start the stream. */
  readonly headers: readonly Uint8Array<ArrayBuffer>[];
  readonly #areas: readonly Area[];
  readonly #forVp3: boolean;
  readonly #rateFlags: number;
  readonly #bufferFrames: number;
  readonly #length: number;
  #settings: Settings;
  #frame = -1;
  #keyFrame = -1;

  constructor(options: TheoraEncoderOptions) {
    options = watchOptions(options, OPTION_NAMES);
    const info = toInfo(options);
    const { speed = 1, keyFrameInterval = Math.min(DEFAULT_INTERVAL, 2 ** info.granuleShift) } = options;
    const settings = checkSettings(info, { ...info, speed, keyFrameInterval });
    const forVp3 = checkBoolean('vp3Compatible', options.vp3Compatible ?? false);
    if (forVp3) checkForVp3(info, options);
    const flags = (['dropFrames', 'capOverflow', 'capUnderflow'] as const).map(
      (name, bit) => Number(checkBoolean(name, options[name] ?? bit < 2)) << bit,
    );
    const buffer = options.bufferFrames ?? Math.min(Math.max(keyFrameInterval, 12), 256);
    const bufferFrames = checkInteger('bufferFrames', buffer, 3, 2 ** 20);
    const length = checkInteger('length', options.length ?? 0, 0, Number.MAX_SAFE_INTEGER);
    const comments = toComments({ tags: toTagList(options.tags ?? {}), pictures: [] });
    const second = pack(escaped('%81theora'), writeComments({ vendor: 'Timbrel', comments }));
    const third = writeSetup(
      options.quantization ?? (forVp3 ? vp3Quantization() : ownQuantization()),
      options.huffmanCodes ? toTrees(options.huffmanCodes) : TREES,
    );
    super(encoderHeap(), info, third);
    this.headers = [writeTheoraHead(info), second, third];
    this.#areas = areasOf(info, info.pictureX, info.pictureY);
    [this.#forVp3, this.#bufferFrames, this.#length] = [forVp3, bufferFrames, length];
    this.#rateFlags = flags[0] | flags[1] | flags[2];
    this.#settings = settings;
    this.#change({});
    this.reset();
    acceptOptions(options, 'version');
    warnOfUnread(options);
  }

  /** From 0 to 10. With a bitrate, it is the least that a frame gets. */
  get quality(): number {
    return this.#settings.quality;
  }

  set quality(quality: number) {
    this.#change({ quality });
  }

  /** 0 keeps the quality instead. Setting another also sets the least quality to 0. */
  get bitrate(): number {
    return this.#settings.bitrate;
  }

  set bitrate(bitrate: number) {
    this.#change(bitrate > 0 && this.bitrate === 0 ? { bitrate, quality: 0 } : { bitrate });
  }

  get speed(): number {
    return this.#settings.speed;
  }

  set speed(speed: number) {
    this.#change({ speed });
  }

  get keyFrameInterval(): number {
    return this.#settings.keyFrameInterval;
  }

  set keyFrameInterval(keyFrameInterval: number) {
    this.#change({ keyFrameInterval });
  }

  /** `frame` is the picture, without the margins of the coded frame. With `keyFrame`, it becomes one. */
  encode(frame: TheoraFrame, options?: { readonly keyFrame?: boolean }): TheoraPacket {
    checkLive(this.state);
    checkFrame(frame, this.#areas);
    const watched = watchFrameOptions(TheoraEncoder, options);
    const isKey = checkBoolean('keyFrame', watched?.keyFrame ?? false);
    if (watched !== options) warnOfUnread(watched as object);
    const { heap, address } = this.state;
    const pixels = heap.samples.reserve(this.info.width * this.info.height);
    for (const [plane, { left, top, width, height }] of this.#areas.entries()) {
      putPlane(heap, frame[PLANE_NAMES[plane]], pixels);
      heap.wasm.loadPlane(address, plane, pixels, left, top, width, height);
    }
    return this.#packet(isKey ? KEY : ANY);
  }

  /** Shows the last frame again. Its packet is empty, unless a key frame is due. */
  repeat(): TheoraPacket {
    checkLive(this.state);
    if (this.#frame < 0)
      throw new CodecError('invalid-argument', 'There is no frame to repeat yet. Call encode() first.');
    return this.#packet(REPEAT);
  }

  /** Starts a new stream with the same headers, and keeps the settings. */
  reset(): void {
    checkLive(this.state);
    this.state.heap.wasm.reset(this.state.address, this.#length);
    this.#frame = this.#keyFrame = -1;
  }

  #change(changes: Partial<Settings>): void {
    checkLive(this.state);
    this.#settings = checkSettings(this.info, { ...this.#settings, ...changes });
    const { quality, bitrate, speed, keyFrameInterval } = this.#settings;
    this.state.heap.wasm.configure(
      this.state.address,
      quantizerOf(quality),
      speed,
      keyFrameInterval,
      this.#forVp3,
      bitrate * secondsOf(this.info, 1),
      this.#bufferFrames,
      this.#rateFlags,
    );
  }

  #packet(request: number): TheoraPacket {
    const { heap, address } = this.state;
    const size = heap.wasm.encode(address, request);
    const bytes = heap.packets.reserve(size);
    if (size > 0) heap.wasm.write(address, bytes);
    const data = heap.copyBytes(bytes, size);
    const keyFrame = isKeyFrame(data);
    this.#frame++;
    if (keyFrame) this.#keyFrame = this.#frame;
    return {
      data,
      granule: granuleOf(this.info, { frame: this.#frame, keyFrame: this.#keyFrame }),
      keyFrame,
    };
  }
}
