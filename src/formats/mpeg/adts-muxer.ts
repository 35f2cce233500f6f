// The muxer of AAC in ADTS (ISO/IEC 14496-3, 1.A.2), where each frame says in seven bytes what a decoder has to know.

import { CodecError } from '../../../bindings/error.js';
import { type BitField, BitReader, packBits } from '../../codecs/aac/bits.js';
import { type AacConfig, LC, readAacConfig } from '../../codecs/aac/config.js';
import { AAC_RATES, readAdtsHeader } from '../../codecs/aac/head.js';
import { type Program, readProgram } from '../../codecs/aac/layout.js';
import { concat } from '../../core/bytes.js';
import type { MuxerFormat } from '../../core/muxer.js';
import { type CodecConfig, fullDuration, type Packet } from '../../core/packet.js';
import { taggedFrames } from './tagged-frames.js';

const HEADER_BYTES = 7;
const MAX_FRAME_BYTES = 8191;
const BLOCK_SAMPLES = 1024;
/** The type of a program config element, in the first three bits of the element. */
const PROGRAM = 5;
/** Up to this rate, a decoder takes SBR that no config states to double the rate. */
const MAX_DOUBLED_RATE = 48000;

function refusal(what: string): CodecError {
  return new CodecError('unsupported', `ADTS cannot hold ${what}. The m4a and mka formats can.`);
}

/** Returns the three bits that name the channels, which are 0 where a program config element does that. */
function channelBits({ layout }: AacConfig): number {
  const channelConfig = layout?.channelConfig ?? 0;
  // Decoders read number 7 as the 7.1 that number 12 stands for.
  if (channelConfig === 12) return 7;
  if (channelConfig > 7) throw refusal(`AAC with the channel configuration ${channelConfig}`);
  return channelConfig;
}

/** Returns the program config of a description as an element of a block, which pads its comment to another bit. */
function programElement(description: Uint8Array, start: number): Uint8Array {
  const { fieldsEnd } = readProgram(new BitReader(description, start)) as Program;
  const bits = new BitReader(description, start);
  const fields = Array.from({ length: fieldsEnd - start }, (): BitField => [1, bits.read(1)]);
  const comment = description.subarray(Math.ceil(fieldsEnd / 8));
  return concat([packBits([[3, PROGRAM], ...fields]), comment.subarray(0, 1 + comment[0])]);
}

/** Returns a function that gives the parts of a packet's frame. HE-AAC is announced as its core, which is AAC-LC. */
export function adtsFramer(config: CodecConfig): (packet: Packet) => Uint8Array[] {
  const description = config.description as Uint8Array;
  const aac = readAacConfig(description);
  const { coreRate, frameLength, sbrRate, layout, programStart = 0 } = aac;
  const rateIndex = AAC_RATES.indexOf(coreRate);
  if (rateIndex < 0) throw refusal(`AAC at ${coreRate} Hz`);
  if (frameLength !== BLOCK_SAMPLES) throw refusal(`AAC with frames of ${frameLength} samples`);
  if (sbrRate === coreRate && coreRate <= MAX_DOUBLED_RATE) throw refusal('HE-AAC with downsampled SBR');
  const channels = channelBits(aac);
  const program = layout && channels === 0 ? programElement(description, programStart) : undefined;
  const blockSamples = (BLOCK_SAMPLES * config.sampleRate) / coreRate;

  return (packet) => {
    const { data } = packet;
    if (readAdtsHeader(data)?.bytes === data.length) return [data];
    if (data.length === 0) return [];
    // Every frame gets the program config, so that a listener can start at any.
    const before = program && data[0] >> 5 !== PROGRAM ? [program] : [];
    const bytes = HEADER_BYTES + (before[0]?.length ?? 0) + data.length;
    if (bytes > MAX_FRAME_BYTES) throw refusal(`a packet of ${data.length} bytes`);
    const blocks = Math.max(Math.round(fullDuration(packet) / blockSamples), 1);
    // The fullness of the buffer is all ones, which stands for a variable bitrate.
    const header = Uint8Array.of(
      0xff,
      0xf1,
      ((LC - 1) << 6) | (rateIndex << 2) | (channels >> 2),
      ((channels & 3) << 6) | (bytes >> 11),
      (bytes >> 3) & 0xff,
      ((bytes & 7) << 5) | 0x1f,
      0xfc | (blocks - 1),
    );
    return [header, ...before, data];
  };
}

export const adtsFormat: MuxerFormat = {
  options: ['tags', 'pictures', 'chapters'],
  create: (setup) => taggedFrames(setup, adtsFramer(setup.config)),
};
