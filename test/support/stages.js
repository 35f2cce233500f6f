// The module of single kernels, and ways to pass arrays to it.

import { readFileSync } from 'node:fs';

const module = new WebAssembly.Module(readFileSync(new URL('../../build/stages.wasm', import.meta.url)));
export const wasm = new WebAssembly.Instance(module).exports;

/** Zeros on both sides of every array, for kernels that read a little beyond. */
const MARGIN = 4096;

export function put(Type, values) {
  const bytes = values.length * Type.BYTES_PER_ELEMENT;
  const address = wasm.allocate(bytes + 2 * MARGIN) + MARGIN;
  new Type(wasm.memory.buffer, address, values.length).set(values);
  return address;
}

export function view(Type, address, length) {
  return new Type(wasm.memory.buffer, Number(address), length);
}

export const floats = (values) => put(Float32Array, values);
/** Zeroed memory, enough for any state or spectrum. */
export const blank = (length = 2048) => floats(new Float32Array(length));
export const getFloats = (address, length) => Array.from(view(Float32Array, address, length));
export const getInts = (address, length) => Array.from(view(Int32Array, address, length));

export function lc3Mode(durationMs, rateHz, highResolution = false) {
  const steps = durationMs / 2.5;
  const facts = blank();
  const address = wasm.modeOf(steps, rateHz, highResolution, facts);
  const [size, overlap, lines, bands, widths, window] = getInts(facts, 6);
  return {
    name: `${durationMs} ms, ${rateHz} Hz${highResolution ? ', high resolution' : ''}`,
    address,
    steps,
    rateHz,
    rateIndex: [8000, 16000, 24000, 32000, 48000, 96000].indexOf(rateHz),
    highResolution,
    size,
    overlap,
    lines,
    widths: Array.from(view(Uint8Array, widths, bands)),
    window: getFloats(window, 2 * size),
  };
}

export const LC3_MODES = [2.5, 5, 7.5, 10].flatMap((duration) => [
  ...[8000, 16000, 24000, 32000, 48000].map((rate) => lc3Mode(duration, rate)),
  ...(duration === 7.5 ? [] : [48000, 96000].map((rate) => lc3Mode(duration, rate, true))),
]);

const FRAME_FIELDS = ['bytes', 'bandwidth', 'lines', 'lsbMode', 'gainIndex', 'noiseLevel'];
const SNS_FIELDS = ['lowIndex', 'highIndex', 'shape', 'gainIndex', 'pulses', 'extraPulse'];
const frameAddress = Number(wasm.frame);

function fieldsAt(address, names) {
  const access = (i) => ({
    enumerable: true,
    get: () => view(Int32Array, address, names.length)[i],
    set: (value) => view(Int32Array, address, names.length).fill(value, i, i + 1),
  });
  return Object.defineProperties({ address }, Object.fromEntries(names.map((name, i) => [name, access(i)])));
}

/** The fields of asm/lc3/frame.ts. */
export const frame = Object.assign(fieldsAt(frameAddress, FRAME_FIELDS), {
  sns: fieldsAt(wasm.snsOf(frameAddress), SNS_FIELDS),
  getTns(filter) {
    const [order, ...indices] = getInts(wasm.tnsOf(frameAddress, filter), 9);
    return indices.slice(0, order);
  },
  setTns(filter, indices) {
    view(Int32Array, wasm.tnsOf(frameAddress, filter), 9).set([indices.length, ...indices]);
  },
  getPitch() {
    const [flags, index] = getInts(wasm.pitchOf(frameAddress), 2);
    return { present: flags & 1, active: (flags >> 8) & 1, index };
  },
  setPitch({ present = 1, active, index }) {
    view(Int32Array, wasm.pitchOf(frameAddress), 2).set([present | (active << 8), index]);
  },
});
