// libopus linked with our kernels and without. Both export the functions that the kernels replace.

import { readFileSync } from 'node:fs';

function load(name) {
  const module = new WebAssembly.Module(
    readFileSync(new URL(`../../build/opus-${name}.wasm`, import.meta.url)),
  );
  const wasm = new WebAssembly.Instance(module).exports;
  const view = (array, address) => new array.constructor(wasm.memory.buffer, address, array.length);

  /** Copies an array in, with noise around it. */
  function put(array) {
    const start = wasm.allocate(array.byteLength + 128);
    new Float32Array(wasm.memory.buffer, start, 32 + (array.byteLength >> 2)).fill(1234.5);
    view(array, start + 64).set(array);
    return start + 64;
  }

  /** Typed arrays stand for pointers, and get back what the function left. It must write nothing around them. */
  function call(name, ...args) {
    const addresses = args.map((arg) => (ArrayBuffer.isView(arg) ? put(arg) : arg));
    const result = wasm[name](...addresses);
    args.forEach((arg, i) => {
      if (!ArrayBuffer.isView(arg)) return;
      arg.set(view(arg, addresses[i]));
      const around = [addresses[i] - 32, (addresses[i] + arg.byteLength + 3) & ~3].flatMap((at) => [
        ...view(new Float32Array(8), at),
      ]);
      if (around.some((x) => x !== 1234.5)) throw new Error(`${name} wrote outside argument ${i}`);
      wasm.release(addresses[i] - 64);
    });
    return result;
  }

  function encoder(rate, channels, application, settings) {
    const state = wasm.allocate(wasm.opus_encoder_get_size(channels));
    wasm.opus_encoder_init(state, rate, channels, application);
    const set = (request, value) => call('opus_encoder_ctl', state, request, Int32Array.of(value));
    for (const request of settings) set(...request);
    const packet = new Uint8Array(1500);
    return (pcm) =>
      packet.slice(0, call('opus_encode', state, pcm.slice(), pcm.length / channels, packet, packet.length));
  }

  /** A null packet is lost. */
  function decoder(rate, channels, frames) {
    const state = wasm.allocate(wasm.opus_decoder_get_size(channels));
    wasm.opus_decoder_init(state, rate, channels);
    const pcm = new Float32Array(frames * channels);
    return (packet, fec = 0) =>
      pcm.slice(
        0,
        channels *
          call('opus_decode_float', state, packet?.slice() ?? 0, packet?.length ?? 0, pcm, frames, fec),
      );
  }

  return { wasm, put, view, call, encoder, decoder, mode: wasm.opus_custom_mode_create(48000, 960, 0) };
}

export const tuned = load('tuned');
export const plain = load('plain');

/** The results of the same work in each build: the kernels' first. */
export const inBoth = (work) => [tuned, plain].map(work);

/** Calls a function in both builds, each on its own copy of the arrays. Gives each one's result and arguments. */
export function callBoth(name, ...args) {
  return inBoth((build) => {
    const own = args.map((arg) =>
      typeof arg === 'function' ? arg(build) : ArrayBuffer.isView(arg) ? arg.slice() : arg,
    );
    return { result: build.call(name, ...own), args: own };
  });
}
