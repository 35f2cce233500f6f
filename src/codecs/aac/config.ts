// The AudioSpecificConfig (ISO/IEC 14496-3, 1.6.2), which is the `description` of a stream.

import type { AacCore } from '../../../bindings/aac/decoder.js';
import { CodecError } from '../../../bindings/error.js';
import { BitReader } from './bits.js';
import { AAC_RATES } from './head.js';
import { type AacLayout, configuredLayout, readProgram } from './layout.js';

export interface AacConfig extends AacCore {
  /** Undefined where the config leaves the layout to a program config element in the packets. */
  readonly layout?: AacLayout;
  /** The bit at which the program config element starts, if the config has one. */
  readonly programStart?: number;
  /** Whether the stream has SBR, and parametric stereo. Undefined where only the packets can tell. */
  readonly hasSbr?: boolean;
  readonly hasPs?: boolean;
  /** The rate of the output, where the config states SBR. */
  readonly sbrRate?: number;
}

/** The audio object types. */
export const LC = 2;
const SBR = 5;
const PS = 29;

/** These announce SBR and parametric stereo at the end of a config, where an older decoder does not look. */
const SBR_SYNC = 0x2b7;
const PS_SYNC = 0x548;

const MAX_CORE_RATE = 192_000;

const OBJECT_NAMES: Readonly<Record<number, string>> = {
  1: 'AAC Main',
  3: 'AAC-SSR',
  4: 'AAC-LTP',
  6: 'AAC Scalable',
  7: 'TwinVQ',
  8: 'CELP',
  9: 'HVXC',
  17: 'ER AAC-LC',
  19: 'ER AAC-LTP',
  20: 'ER AAC Scalable',
  22: 'BSAC',
  23: 'AAC-LD',
  32: 'MPEG Layer I in MPEG-4',
  33: 'MPEG Layer II in MPEG-4',
  34: 'MPEG Layer III in MPEG-4',
  36: 'MPEG-4 ALS',
  37: 'MPEG-4 SLS',
  39: 'AAC-ELD',
  42: 'xHE-AAC (USAC)',
};

function damaged(fault: string): CodecError {
  return new CodecError('invalid-data', `The AudioSpecificConfig of this AAC stream ${fault}.`);
}

function readObjectType(bits: BitReader): number {
  const type = bits.read(5);
  return type === 31 ? 32 + bits.read(6) : type;
}

function readRate(bits: BitReader): number {
  const index = bits.read(4);
  return index === 15 ? bits.read(24) : (AAC_RATES[index] ?? 0);
}

/** Throws if the config is damaged, or is of another object type than AAC-LC, HE-AAC and HE-AAC v2. */
export function readAacConfig(description: Uint8Array): AacConfig {
  if (description.length < 2) throw damaged(`has ${description.length} bytes, and needs at least 2`);
  const bits = new BitReader(description);
  let type = readObjectType(bits);
  const coreRate = readRate(bits);
  const channelConfig = bits.read(4);
  let [hasSbr, hasPs, sbrRate]: [boolean?, boolean?, number?] = [];
  if (type === SBR || type === PS) {
    [hasSbr, hasPs, sbrRate] = [true, type === PS || undefined, readRate(bits)];
    type = readObjectType(bits);
  }
  if (bits.left < 3) throw damaged('is cut off');
  if (type !== LC) {
    const name = OBJECT_NAMES[type] ?? `MPEG-4 audio of object type ${type}`;
    throw new CodecError(
      'unsupported',
      `This is ${name}, which is not supported. AAC-LC and HE-AAC v1 and v2 are.`,
    );
  }
  if (coreRate < 1000 || coreRate > MAX_CORE_RATE) throw damaged('has no valid sample rate');

  const frameLength = bits.read(1) ? 960 : 1024;
  if (bits.read(1)) bits.position += 14;
  const hasExtension = bits.read(1);
  const programStart = bits.position;
  let layout = configuredLayout(channelConfig);
  if (channelConfig > 0 && !layout) throw damaged(`has the reserved channel configuration ${channelConfig}`);
  // A config that was made from an ADTS header ends here, also if it names no channels.
  if (channelConfig === 0) layout = readProgram(bits)?.layout;
  bits.position += hasExtension;

  if (!hasSbr && bits.left >= 16 && bits.read(11) === SBR_SYNC && readObjectType(bits) === SBR) {
    hasSbr = bits.read(1) === 1;
    if (hasSbr) sbrRate = readRate(bits);
    if (hasSbr && bits.left >= 12 && bits.read(11) === PS_SYNC) hasPs = bits.read(1) === 1;
  }
  // SBR either doubles the rate or keeps it, whatever else is stated.
  if (hasSbr && sbrRate !== coreRate) sbrRate = 2 * coreRate;
  return { coreRate, frameLength, layout, programStart, hasSbr, hasPs, sbrRate };
}
