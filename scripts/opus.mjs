// libopus. It is compiled once with the functions that we replace as weak symbols, so that linking it
// with our glue gives the fast modules, and linking it without gives the plain one that tests compare with.

import { buildNativeModule, compileC } from './native.mjs';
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

/**
 * @param {import('./native.mjs').Options} options
 * @param {() => Promise<string>} buildKernels
 */
export async function buildOpus(options, buildKernels) {
  const vendor = await stage('opus');
  const folders = ['include', 'celt', 'silk', 'silk/float', 'src'].map((folder) => `${vendor}/${folder}`);
  const sourcesIn = (/** @type {string} */ folder) =>
    filesIn(folder).filter(
      (path) => /^\/\w+\.c$/.test(path.slice(folder.length)) && !/demo|compare|debug/.test(path),
    );
  const unit = (/** @type {string[]} */ sources, /** @type {string[]} */ ...flags) => ({
    sources,
    headers: [...folders, 'native/opus/config.h', 'native/opus/replaceable.h'],
    flags: [...folders.map((folder) => `-I${folder}`), '-include', 'native/opus/config.h', ...flags],
  });
  const fast = (process.env.OPUS_FLAGS ?? '-O3').split(' ').concat('-include', 'native/opus/replaceable.h');

  const [library, custom, kernels] = await Promise.all([
    compileC('libopus', unit(folders.flatMap(sourcesIn), ...fast), options),
    compileC("libopus's custom modes", unit(sourcesIn(`${vendor}/celt`), '-O2', '-DCUSTOM_MODES'), options),
    buildKernels(),
  ]);
  const objects = library;
  const modules = [
    { name: 'opus-encoder', objects, exports: ENCODER, shipped: true },
    { name: 'opus-decoder', objects, exports: DECODER, shipped: true },
    { name: 'opus-custom', objects: custom, exports: CUSTOM, shipped: true },
  ];
  await Promise.all(modules.map((module) => buildNativeModule({ ...module, kernels }, options)));
}
