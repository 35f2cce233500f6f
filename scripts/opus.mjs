// libopus. It is compiled once with the functions that we replace as weak symbols, so that linking it
// with our glue gives the fast modules, and linking it without gives the plain one that tests compare with.

import { buildNativeModule, compileC, replacedIn } from './native.mjs';
import { filesIn } from './project.mjs';
import { stage } from './vendor.mjs';

/** @param {string} text */
const names = (text) =>
  text
    .trim()
    .split(/\s+/)
    .map((name) => `opus_${name}`);

const DECODER = names(`
  decoder_get_size decoder_init decoder_ctl decode decode_float pcm_soft_clip
  multistream_decoder_get_size multistream_decoder_init multistream_decoder_ctl
  multistream_decode multistream_decode_float
  projection_decoder_get_size projection_decoder_init projection_decoder_ctl
  projection_decode projection_decode_float`);

const ENCODER = names(`
  encoder_get_size encoder_init encoder_ctl encode encode_float
  multistream_encoder_get_size multistream_encoder_init multistream_encoder_ctl
  multistream_surround_encoder_get_size multistream_surround_encoder_init
  multistream_encode multistream_encode_float
  projection_ambisonics_encoder_get_size projection_ambisonics_encoder_init projection_encoder_ctl
  projection_encode projection_encode_float
  repacketizer_get_size repacketizer_init repacketizer_cat repacketizer_get_nb_frames repacketizer_out_range
  multistream_packet_pad multistream_packet_unpad`);

const CUSTOM = names(`
  custom_mode_create
  custom_encoder_get_size custom_encoder_init custom_encoder_ctl custom_encode custom_encode_float
  custom_decoder_get_size custom_decoder_init custom_decoder_ctl custom_decode custom_decode_float`);

/** What the tests need to call the replaced functions. */
const FOR_TESTS = ['opus_custom_mode_create', 'ec_enc_init', 'ec_enc_done', 'ec_dec_init'];

/**
 * @param {import('./native.mjs').Options} options
 * @param {() => Promise<string>} buildKernels
 */
export async function buildOpus(options, buildKernels) {
  const vendor = await stage('opus');
  const folders = ['include', 'celt', 'silk', 'silk/float', 'src'].map((folder) => `${vendor}/${folder}`);
  const sourcesIn = (/** @type {string} */ folder) =>
    filesIn(folder).filter(
      (path) => /^\/[\w-]+\.c$/.test(path.slice(folder.length)) && !/demo|compare|debug/.test(path),
    );
  const unit = (/** @type {string[]} */ sources, /** @type {string[]} */ ...flags) => ({
    sources,
    headers: [
      ...folders,
      'native/glue.h',
      ...filesIn('native/opus').filter((path) => path.endsWith('.h')),
      `${vendor}/celt/modes.c`,
    ],
    // -O3 is no faster and -flto 3 % at most, and each makes the modules 3 to 9 % larger.
    flags: [
      '-O2',
      '-Inative',
      ...folders.map((folder) => `-I${folder}`),
      '-include',
      'native/opus/config.h',
      ...flags,
    ],
  });
  const glueSources = sourcesIn('native/opus');

  const [library, glue, custom, kernels] = await Promise.all([
    compileC(
      'libopus',
      unit(folders.flatMap(sourcesIn), '-w', '-include', 'native/opus/replaceable.h'),
      options,
    ),
    compileC("libopus's glue", unit(glueSources), options),
    compileC("libopus's custom modes", unit(sourcesIn(`${vendor}/celt`), '-DCUSTOM_MODES'), options),
    buildKernels(),
  ]);
  const replaced = replacedIn(glueSources);
  const tuned = { objects: [...library.filter((path) => !path.endsWith('/modes.o')), ...glue], replaced };
  const modules = [
    { name: 'opus-encoder', ...tuned, exports: ENCODER, kernelExports: ['extrapolate'], shipped: true },
    { name: 'opus-decoder', ...tuned, exports: DECODER, shipped: true },
    { name: 'opus-custom', objects: custom, replaced: [], exports: CUSTOM, shipped: true },
  ];
  if (options.tests) {
    const exports = [...ENCODER, ...DECODER, ...replaced, ...FOR_TESTS];
    modules.push(
      { name: 'opus-tuned', ...tuned, exports, shipped: false },
      { name: 'opus-plain', objects: library, replaced: [], exports, shipped: false },
    );
  }
  await Promise.all(modules.map((module) => buildNativeModule({ ...module, kernels }, options)));
}
