import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { deflateRawSync } from 'node:zlib';
import { useModule } from 'timbrel';
import { expect, test } from 'vitest';
import { unpack } from '#dist/bindings/unpack.js';
import { inNewProcess, ROOT } from '../support/cli.js';
import { expectError, expectSame, seeded } from '../support/signals.js';

const wasmOf = (name) => readFileSync(join(ROOT, `dist/wasm/${name}.wasm`));

test.each([0, 1, 9])("unpacking undoes zlib's level %i", (level) => {
  for (const bytes of [
    wasmOf('lc3'),
    seeded(5).bytes(70_000),
    Buffer.from('abcabcabcabc'),
    Buffer.alloc(1000),
  ]) {
    expectSame(unpack(deflateRawSync(bytes, { level }).toString('base64'), bytes.length), bytes);
  }
});

test('Node and the other hosts get the same names from each subpath', async () => {
  const { exports } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  const joined = Object.values(exports).flatMap(({ node }) => node?.default ?? node ?? []);
  expect(joined.length).toBeGreaterThan(10);
  for (const path of joined) {
    const [one, other] = [path, path.replace('dist/node', 'dist/src')].map(
      (file) => import(join(ROOT, file)),
    );
    expect(Object.keys(await one)).toEqual(Object.keys(await other));
  }
});

test('useModule says what it got', () => {
  expectError(
    () => useModule('lc3', Buffer.from('<!DOCTYPE html><title>404</title>')),
    'invalid-data',
    /HTML page/,
  );
  expectError(() => useModule('lc3', wasmOf('pcm')), 'invalid-argument', /"pcm" module/);
  expectError(() => useModule('lc3', wasmOf('lc3').subarray(0, 999)), 'invalid-data', /damaged/);
  expectError(() => useModule('lc3', '/lc3.wasm'), 'invalid-argument', /WebAssembly.Module/);
  expectError(() => useModule('wma', wasmOf('lc3')), 'invalid-argument', /one of lc3/);
});

test('where compiling is forbidden, the error names the cure, and the cure works', () => {
  const [message, bytes] = inNewProcess(`
    import { readFileSync } from 'node:fs';
    import { Lc3Encoder, useModule } from 'timbrel/lc3';
    const module = new WebAssembly.Module(readFileSync('dist/wasm/lc3.wasm'));
    WebAssembly.Module = new Proxy(WebAssembly.Module, { construct() { throw new Error('forbidden'); } });
    const encode = () => new Lc3Encoder({ sampleRate: 8000 }).encode(new Int16Array(80)).length;
    let message;
    try { encode(); } catch (error) { message = error.message; }
    useModule('lc3', module);
    console.log(JSON.stringify([message, encode()]));`);
  expect(message).toMatch(/wasm-unsafe-eval.*useModule/);
  expect(bytes).toBe(30);
});

test('the codecs need no global beyond ECMAScript and WebAssembly', () => {
  const source = `
    import { readFileSync } from 'node:fs';
    import { pathToFileURL } from 'node:url';
    import { createContext, SourceTextModule } from 'node:vm';
    const context = createContext({});
    const modules = new Map();
    const load = (url) => modules.get(url) ?? modules.set(url, new SourceTextModule(readFileSync(new URL(url), 'utf8'), { context, identifier: url })).get(url);
    const main = new SourceTextModule(\`
      import { Lc3Decoder, Lc3Encoder } from './lc3.js';
      import { decodeWav, encodeWav } from './wav.js';
      const packet = new Lc3Encoder({ sampleRate: 8000 }).encode(new Int16Array(80));
      const audio = { sampleRate: 8000, channelData: [new Lc3Decoder({ sampleRate: 8000 }).decode(packet)] };
      const { channelData, tags } = decodeWav(encodeWav(audio, { tags: { TITLE: '\\u00e9' } }));
      export const result = [channelData[0].length, tags.TITLE];\`, { context, identifier: pathToFileURL('dist/src/x.js').href });
    await main.link((specifier, from) => load(new URL(specifier, from.identifier).href));
    await main.evaluate();
    console.log(JSON.stringify(main.namespace.result));`;
  expect(inNewProcess(source, '--experimental-vm-modules')).toEqual([80, 'é']);
});

test('the shipped code is ASCII, so any charset reads it', () => {
  const files = readdirSync(join(ROOT, 'dist'), { recursive: true }).filter((file) => file.endsWith('.js'));
  expect(files.length).toBeGreaterThan(10);
  expect(files.filter((file) => readFileSync(join(ROOT, 'dist', file)).some((byte) => byte > 127))).toEqual(
    [],
  );
});

test('the root loads only the codec that a file needs', () => {
  const compiled = inNewProcess(`
    const names = [];
    WebAssembly.Instance = new Proxy(WebAssembly.Instance, { construct(Target, [module]) {
      names.push(Buffer.from(WebAssembly.Module.customSections(module, 'timbrel')[0] ?? []).toString().split(' ')[0]);
      return new Target(module);
    } });
    const { decodeAudio, encodeAudio } = await import('timbrel');
    names.push('imported');
    await decodeAudio(await encodeAudio({ sampleRate: 8000, channelData: [new Float32Array(9)] }, { format: 'wav' }));
    console.log(JSON.stringify(names));`);
  // The inflater has no name.
  expect(compiled).toEqual(['imported', '', 'pcm']);
});

test.each([
  ['.', 'pcm'],
  ['./streams', 'pcm'],
  ['./wav', 'pcm'],
  ['./resample', 'pcm'],
  ['./ogg', 'ogg'],
  ['./rtp', 'mixer'],
  ['./playlist', ''],
  ['./lc3plus', 'lc3plus'],
  ['./opus', 'opus-custom opus-decoder opus-encoder'],
  ['./theora', 'ogg theora-decoder theora-encoder'],
  ['./vorbisfile', 'ogg pcm vorbis-decoder vorbis-encoder'],
])("in Node, an import of %s reads no other codec's module", (subpath, expected) => {
  const { node } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8')).exports[subpath];
  const files = new Set([join(ROOT, node.default ?? node)]);
  for (const file of files)
    for (const [, path] of readFileSync(file, 'utf8').matchAll(/^(?:im|ex)port (?:.* from )?"(\..*)"/gm))
      files.add(join(file, '..', path));
  const modules = [...files].flatMap((file) => /generated.(.*)\.js$/.exec(file)?.[1] ?? []);
  expect(modules.sort().join(' ')).toBe(expected);
});
