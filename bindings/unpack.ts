// Unpacks an inlined module: base64, then raw deflate, for which no host has a synchronous function.

import { fromBase64 } from './base64.js';
import { inflater } from './generated/inflate.js';

interface InflaterExports {
  readonly memory: WebAssembly.Memory;
  inflate(input: number, output: number): void;
}

/** What some hosts have, and is much faster than a cold loop. */
interface Shortcuts {
  readonly Uint8Array: { readonly fromBase64?: (text: string) => Uint8Array<ArrayBuffer> };
  readonly Buffer?: { from(text: string, encoding: 'base64'): Uint8Array<ArrayBuffer> };
}

/** Above the work area of asm/inflate. */
const INPUT = 3 << 16;

function bytesIn(text: string): Uint8Array<ArrayBuffer> {
  const host = globalThis as Shortcuts;
  return host.Uint8Array.fromBase64?.(text) ?? host.Buffer?.from(text, 'base64') ?? fromBase64(text);
}

export function unpack(deflated: string, size: number): Uint8Array<ArrayBuffer> {
  const input = bytesIn(deflated);
  const module = new WebAssembly.Module(bytesIn(inflater.base64).subarray(0, inflater.size));
  const { memory, inflate } = new WebAssembly.Instance(module).exports as unknown as InflaterExports;
  const output = INPUT + input.length;
  memory.grow((output + size + 16) >> 16);
  new Uint8Array(memory.buffer).set(input, INPUT);
  inflate(INPUT, output);
  return new Uint8Array(memory.buffer, output, size);
}
