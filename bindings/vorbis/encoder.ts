// libvorbis's encoder. native/vorbis/encoder.c is the other side.

import { Block } from '../block.js';
import { packed } from '../generated/vorbis-encoder.js';
import { type CodecExports, type Heap, outOfMemory } from '../heap.js';
import { lazyHeap } from '../loader.js';
import { F32 } from '../pcm-format.js';

interface VorbisEncoderExports extends CodecExports {
  readonly __stack_pointer: WebAssembly.Global;
  clipPcm(source: number, count: number, target: number, fullScale: number): void;
  encoder_size(): number;
  encoder_init(encoder: number): void;
  encoder_start(encoder: number, settings: number): number;
  encoder_stop(encoder: number): void;
  encoder_buffer(encoder: number, frames: number): number;
  encoder_wrote(encoder: number, frames: number): void;
  encoder_next(encoder: number): number;
}

const encoderHeap: () => Heap<VorbisEncoderExports> = /* @__PURE__ */ lazyHeap(packed);

/** In the order of the C structure, which explains them. */
const FIELDS = [
  'channels',
  'sampleRate',
  'coupled',
  'quality',
  'tuningBitrate',
  'managed',
  'average',
  'least',
  'most',
  'damping',
  'reservoirBias',
  'reservoirBits',
  'lowpassKhz',
  'impulseTuning',
] as const;

export type EncoderSettings = Readonly<Record<(typeof FIELDS)[number], number>>;

/** A packet, and the samples of each channel that it and those before it decode to. */
export type VorbisPacket = Uint8Array<ArrayBuffer> & { readonly granule: number };

/** Floats may be this far over full scale, beyond which the sums of the floor would overflow. */
const LOUDEST = 16;

function freeEncoder(heap: Heap<VorbisEncoderExports>, address: number): void {
  heap.wasm.encoder_stop(address);
  heap.wasm.release(address);
}

/** An encoder whose memory runs out is disposed. */
export class EncoderState extends Block<VorbisEncoderExports> {
  readonly #settings: EncoderSettings;

  constructor(settings: EncoderSettings, heap: Heap<VorbisEncoderExports> = encoderHeap()) {
    super(heap, heap.wasm.encoder_size(), freeEncoder);
    heap.wasm.encoder_init(this.address);
    this.#settings = settings;
  }

  /** Starts a stream. Returns its first and third header, or nothing if libvorbis has no tuning for the settings. */
  start(): VorbisPacket[] | undefined {
    const { heap, address } = this;
    const settings = heap.work.reserve(8 * FIELDS.length);
    heap.put(new Uint8Array(Float64Array.from(FIELDS, (name) => this.#settings[name]).buffer), settings);
    heap.wasm.encoder_stop(address);
    const headers = this.#guarded(() => heap.wasm.encoder_start(address, settings));
    return headers === 0 ? undefined : [this.#packetAt(headers), this.#packetAt(headers + 16)];
  }

  /** Takes interleaved floats from wasm memory, and adds to `packets`. No frames end the stream. */
  write(samples: number, frames: number, packets: VorbisPacket[]): void {
    const { heap, address } = this;
    const { wasm } = heap;
    const { channels } = this.#settings;
    const planes = this.#guarded(() => wasm.encoder_buffer(address, frames));
    for (let channel = 0; channel < channels; channel++) {
      const plane = heap.HEAP32[(planes >> 2) + channel];
      wasm.readPcm(F32, samples + 4 * channel, channels, frames, plane, 1);
      wasm.clipPcm(plane, frames, plane, LOUDEST);
    }
    this.#guarded(() => wasm.encoder_wrote(address, frames));
    const next = () => this.#guarded(() => wasm.encoder_next(address));
    for (let packet = next(); packet !== 0; packet = next()) packets.push(this.#packetAt(packet));
  }

  #packetAt(address: number): VorbisPacket {
    const { heap } = this;
    const granule = new DataView(heap.HEAPU8.buffer).getFloat64(address, true);
    const bytes = heap.copyBytes(heap.HEAP32[(address >> 2) + 2], heap.HEAP32[(address >> 2) + 3]);
    return Object.defineProperty(bytes, 'granule', { value: granule }) as VorbisPacket;
  }

  #guarded<T>(call: () => T): T {
    const stack = this.heap.wasm.__stack_pointer;
    const top: unknown = stack.value;
    try {
      return call();
    } catch (error) {
      stack.value = top;
      this.dispose();
      throw error instanceof WebAssembly.RuntimeError ? outOfMemory() : error;
    } finally {
      this.heap.refresh();
    }
  }
}
