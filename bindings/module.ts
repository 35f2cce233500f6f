// Compiles a module on first use, or takes the one that the user supplied.

import { CodecError, describe, messageOf, wrongArgument } from './error.js';
import { bytesOf } from './typed-arrays.js';
import { unpack } from './unpack.js';

const MODULE_NAMES = [
  'lc3',
  'lc3plus',
  'opus-encoder',
  'opus-decoder',
  'opus-custom',
  'vorbis-encoder',
  'vorbis-decoder',
  'qcelp',
  'celt',
  'theora-encoder',
  'theora-decoder',
  'ogg',
  'flac',
  'flac-encoder',
  'mp3-decoder',
  'mp3-encoder',
  'aac-decoder',
  'aac-encoder',
  'alac-decoder',
  'alac-encoder',
  'pcm',
  'g711',
  'mixer',
] as const;

/** The wasm modules. Each ships as `timbrel/wasm/<name>.wasm`. */
export type ModuleName = (typeof MODULE_NAMES)[number];

/** A module as the build inlines it. */
export interface PackedModule {
  readonly name: ModuleName;
  readonly digest: string;
  readonly size: number;
  readonly deflated: string;
}

const supplied = new Map<string, WebAssembly.Module>();

/** The name and the digest that the build wrote into a module. */
function labelOf(module: WebAssembly.Module): string[] {
  const [section] = WebAssembly.Module.customSections(module, 'timbrel');
  return section ? String.fromCharCode(...new Uint8Array(section).subarray(0, 64)).split(' ') : [];
}

/** `bytes` is a function because unpacking compiles too. */
function compile(name: string, bytes: () => Uint8Array): WebAssembly.Module {
  try {
    return new WebAssembly.Module(bytes() as Uint8Array<ArrayBuffer>);
  } catch (cause) {
    throw new CodecError(
      'unsupported',
      `This host would not compile the ${name} module (${messageOf(cause)}). Timbrel needs WebAssembly with ` +
        `SIMD. Under a Content-Security-Policy, add 'wasm-unsafe-eval' to script-src. Where compiling is ` +
        `forbidden, import timbrel/wasm/${name}.wasm and pass it to useModule('${name}', module).`,
      { cause },
    );
  }
}

function toModule(name: string, source: unknown): WebAssembly.Module {
  if (Object.prototype.toString.call(source) === '[object WebAssembly.Module]')
    return source as WebAssembly.Module;
  const bytes = bytesOf(source);
  if (!bytes) throw wrongArgument('The module', 'a WebAssembly.Module or the bytes of one', source);
  const start = String.fromCharCode(...bytes.subarray(0, 64));
  if (!start.startsWith('\0asm')) {
    const found = /^\W*<[!a-z]/i.test(start)
      ? 'an HTML page, as a server sends for a wrong URL'
      : describe(start.slice(0, 8));
    throw new CodecError(
      'invalid-data',
      `useModule needs the bytes of timbrel/wasm/${name}.wasm, but got ${found}.`,
    );
  }
  if (!WebAssembly.validate(bytes as Uint8Array<ArrayBuffer>)) {
    throw new CodecError(
      'invalid-data',
      `The bytes given for ${name}.wasm are damaged, or this host has no wasm SIMD.`,
    );
  }
  return compile(name, () => bytes);
}

/**
 * Supplies `timbrel/wasm/<name>.wasm`, as a `WebAssembly.Module` or as bytes, in place of the inlined
 * copy. Call it before the codec's first use, where the host forbids compiling or to share one module
 * between threads.
 */
export function useModule(name: ModuleName, module: object): void {
  if (!MODULE_NAMES.includes(name))
    throw wrongArgument('The module name', `one of ${MODULE_NAMES.join(', ')}`, name);
  const compiled = toModule(name, module);
  const [actual] = labelOf(compiled);
  if (actual !== name) {
    const found = actual ? `Timbrel's ${describe(actual)} module` : "a module that is not Timbrel's";
    throw new CodecError(
      'invalid-argument',
      `useModule('${name}') needs timbrel/wasm/${name}.wasm, but got ${found}.`,
    );
  }
  supplied.set(name, compiled);
}

/** @internal Returns the exports of a new instance. */
export function instantiate({ name, digest, size, deflated }: PackedModule): unknown {
  const module = supplied.get(name) ?? compile(name, () => unpack(deflated, size));
  if (labelOf(module)[1] !== digest) {
    const cure = `Use the timbrel/wasm/${name}.wasm of the installed package.`;
    throw new CodecError(
      'invalid-argument',
      `The ${name} module given to useModule is of another version. ${cure}`,
    );
  }
  try {
    return new WebAssembly.Instance(module).exports;
  } catch (cause) {
    throw new CodecError('limit', `The ${name} module could not start: ${messageOf(cause)}`, { cause });
  }
}
