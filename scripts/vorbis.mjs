// libvorbis's encoder. Like libopus, it is linked with our glue for use, and without for the tests to compare with.

import { buildNativeModule, compileC, replacedIn } from './native.mjs';
import { filesIn } from './project.mjs';
import { stage } from './vendor.mjs';

const FILES = `analysis bitrate block codebook envelope floor1 info lpc mapping0 mdct psy registry res0
  sharedbook smallft vorbisenc window`.split(/\s+/);
const EXPORTS = ['size', 'init', 'start', 'stop', 'buffer', 'wrote', 'next'].map((name) => `encoder_${name}`);

/**
 * @param {import('./native.mjs').Options} options
 * @param {() => Promise<string>} buildKernels
 */
export async function buildVorbis(options, buildKernels) {
  const [vorbis, ogg] = await Promise.all([stage('vorbis'), stage('ogg')]);
  const folders = ['native/vorbis/include', `${vorbis}/include`, `${vorbis}/lib`, `${ogg}/include`];
  const own = filesIn('native/vorbis');
  const unit = (/** @type {string[]} */ sources, /** @type {string[]} */ ...flags) => ({
    sources,
    headers: [...folders, 'native/glue.h', ...own.filter((path) => path.endsWith('.h'))],
    flags: [
      // The hot loops are our kernels, and less code starts sooner.
      '-Os',
      '-Inative',
      ...folders.map((folder) => `-I${folder}`),
      '-include',
      'native/vorbis/config.h',
      ...flags,
    ],
  });
  const sources = [...FILES.map((name) => `${vorbis}/lib/${name}.c`), `${ogg}/src/bitwise.c`];
  const glueSources = own.filter((path) => path.endsWith('.c'));
  const lenient = ['-w', '-Wno-incompatible-pointer-types'];
  const [library, glue, kernels] = await Promise.all([
    compileC('libvorbis', unit(sources, ...lenient, '-include', 'native/vorbis/replaceable.h'), options),
    compileC("libvorbis's glue", unit(glueSources), options),
    buildKernels(),
  ]);
  const common = { exports: [...EXPORTS, '__stack_pointer'], kernels };
  const modules = [
    {
      name: 'vorbis-encoder',
      objects: [...library, ...glue],
      replaced: replacedIn(glueSources),
      shipped: true,
    },
  ];
  if (options.tests) {
    const objects = [...library, ...glue.filter((path) => /\/(encoder|memory|no-decoder)\.o$/.test(path))];
    modules.push({ name: 'vorbis-plain', objects, replaced: [], shipped: false });
  }
  await Promise.all(modules.map((module) => buildNativeModule({ ...module, ...common }, options)));
}
