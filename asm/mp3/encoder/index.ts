// The encoder of MPEG audio layer III. Each call takes the samples of one frame, and gives an earlier frame.

import { PcmFormat, readPcm } from '../../dsp/pcm';
import { larger, smaller, splat } from '../../dsp/simd';
import { Bytes, Floats } from '../../memory/views';
import { prepareAliasReduction } from '../aliases';
import { LINES, SUBBANDS } from '../bands';
import { HEADER_BYTES, header } from '../header';
import { prepareAnalysis } from './analysis';
import { prepareScales } from './band-costs';
import { writeMainData, writeSideInfo } from './bitstream';
import { prepareCodeTables } from './code-tables';
import { codeFrame } from './frame';
import { MAX_FRAME_BYTES } from './frame-queue';
import { prepareMdct } from './mdct';
import { chooseMidSide, hearGranule } from './perception';
import { Mode } from './rate-control';
import { createState, KEPT_SAMPLES, State } from './state';

export { readPcm, writePcm } from '../../dsp/pcm';
export { allocate, release } from '../../memory/heap';
export { extrapolate } from '../../opus/extrapolate';
export { stateBytes } from './state';

/** Samples are clipped 6 dB above full scale. Those below the least count as 0, since subnormal numbers are slow. */
const LARGEST_SAMPLE: f32 = 2;
const LEAST_SAMPLE: f32 = 1e-9;
/** The bits of a header's last byte for joint stereo, and for mid/side in it. */
const JOINT_STEREO = 0x40;
const MID_SIDE = 0x20;

const mainData = changetype<Bytes>(memory.data(MAX_FRAME_BYTES + 16, 16));

prepareAnalysis();
prepareMdct();
prepareAliasReduction(-1);
prepareScales();
prepareCodeTables();

/** Starts a stream. `firstHeader` is a header without bitrate, with its first byte lowest. The bitrates and the target are set next. */
export function reset(address: usize, firstHeader: u32, sampleRate: i32): void {
  store<u32>(mainData.address, firstHeader);
  header.read(mainData);
  const state = createState(address, sampleRate);
  state.header = firstHeader;
  state.control.sampleRate = sampleRate;
  state.control.efficiency = 1;
}

/** Tells the bitrate that an index from 1 to 14 stands for. */
export function listBitrate(state: State, index: i32, bitrate: i32): void {
  state.control.bitrates[index] = bitrate;
}

/** `bitrate` is for CBR and ABR, and `level` for VBR. `lines` are those of a long block below the low-pass. */
export function setTarget(state: State, mode: Mode, bitrate: i32, level: f32, lines: i32): void {
  state.control.mode = mode;
  state.control.bitrate = bitrate;
  state.control.experience = 0;
  if (mode === Mode.Variable) state.control.usualLevel = level;
  state.lines = lines;
}

/** NaN becomes 0. */
function limitSamples(samples: Floats, count: i32): void {
  for (let i = 0; i < count; i += 4) {
    const x = v128.and(samples.vec(i), f32x4.ge(f32x4.abs(samples.vec(i)), splat(LEAST_SAMPLE)));
    samples.setVec(i, smaller(larger(x, splat(-LARGEST_SAMPLE)), splat(LARGEST_SAMPLE)));
  }
}

/** Writes a header for the size that the rate control has chosen. */
function writeHeader(state: State, frame: Bytes, isMidSide: bool): void {
  store<u32>(frame.address, state.header);
  frame[2] |= u8((state.control.index << 4) | (i32(state.control.isPadded) << 1));
  if (header.channels === 2) frame[3] |= u8(JOINT_STEREO | (isMidSide ? MID_SIDE : 0));
}

function addFrame(state: State, count: i32, bits: i32, isMidSide: bool): void {
  const back = state.queue.reservoirFor(state.control.frameBytes);
  const frame = state.queue.add(state.control.frameBytes);
  writeHeader(state, frame, isMidSide);
  writeSideInfo(frame.from(HEADER_BYTES), count, back);
  writeMainData(mainData, count);
  state.queue.fill(mainData, (bits + 7) >> 3, back);
}

/**
 * Encodes a frame whose samples are `stride` samples apart, and whose channels are `channelStep` bytes apart. Returns the
 * length of the frame in `output`. Until the first one leaves the queue, that is a silent frame which no other depends on.
 */
export function encode(
  state: State,
  format: PcmFormat,
  pcm: usize,
  stride: i32,
  channelStep: i32,
  output: Bytes,
): i32 {
  header.read(changetype<Bytes>(changetype<usize>(state) + offsetof<State>('header')));
  const length = SUBBANDS * header.slots;
  for (let index = 0; index < header.channels; index++) {
    const samples = state.channel(index).samples;
    samples.copy(samples.from(length), KEPT_SAMPLES);
    readPcm(format, pcm + index * channelStep, stride, length, samples.from(KEPT_SAMPLES), 1);
    limitSamples(samples.from(KEPT_SAMPLES), length);
  }
  const granules = length / LINES;
  const count = granules * header.channels;
  for (let granule = 0; granule < granules; granule++) hearGranule(state, granule);
  const isMidSide = header.channels === 2 && chooseMidSide(state, count, state.control.usualLevel);
  addFrame(state, count, codeFrame(state, count, isMidSide), isMidSide);

  const bytes = state.queue.take(output);
  if (bytes > 0) return bytes;
  state.control.useSmallestFrame();
  output.clear(state.control.frameBytes);
  writeHeader(state, output, false);
  return state.control.frameBytes;
}
