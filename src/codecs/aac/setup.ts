// What a stream is. Its config need not say that it is HE-AAC, may name no channels, and is at times wrong about
// them. So the first packets are read too.

import type { AacCore, BlockContents } from '../../../bindings/aac/decoder.js';
import { CodecError } from '../../../bindings/error.js';
import { usualMask } from '../../pcm/speakers.js';
import { type BitField, BitReader, packBits } from './bits.js';
import type { AacConfig } from './config.js';
import { type PacketContents, surveyPacket } from './framing.js';
import {
  type AacLayout,
  fitsLayout,
  readProgram,
  unplacedLayout,
  usualLayoutOfChannels,
  usualLayoutOfTypes,
} from './layout.js';

export interface AacSetup extends AacCore {
  readonly layout: AacLayout;
  /** Undefined if nothing has shown SBR, but the config does not rule it out either. */
  readonly hasSbr: boolean | undefined;
  readonly hasPs: boolean;
  /** What decoding gives. */
  readonly sampleRate: number;
  readonly channels: number;
  readonly channelMask: number;
  /** The samples of each channel that a block gives. */
  readonly frameSize: number;
  /** The first packets that could be read. */
  readonly packets: readonly PacketContents[];
  /** The number of the first block with an SBR header among them, or 0. */
  readonly firstSbrHeader: number;
}

/** What a container or a caller says that decoding gives. */
export interface StatedFormat {
  readonly sampleRate?: number;
  readonly channels?: number;
}

/** Above this rate of the core, SBR that no config states keeps the rate. */
const MAX_DOUBLED_RATE = 48000;

/** The layout that a block states in a program config, or that its elements imply. `data` starts with the block. */
export function layoutOfBlock(
  { programPosition, types }: BlockContents,
  data: Uint8Array,
): AacLayout | undefined {
  const stated = programPosition > 0 ? readProgram(new BitReader(data, programPosition))?.layout : undefined;
  return stated && fitsLayout(stated, types) ? stated : usualLayoutOfTypes(types);
}

function chooseLayout(config: AacConfig, packets: readonly PacketContents[], channels = 0): AacLayout {
  const { layout } = config;
  if (layout && (packets.length === 0 || packets.some(({ blocks }) => fitsLayout(layout, blocks[0].types))))
    return layout;
  const telling = packets.find(({ blocks }) => blocks[0].programPosition > 0) ?? packets.at(-1);
  const found = telling
    ? (layoutOfBlock(telling.blocks[0], telling.data) ?? unplacedLayout(telling.blocks[0].types))
    : usualLayoutOfChannels(channels);
  if (found) return found;
  throw new CodecError(
    'invalid-data',
    'This AAC stream does not say which channels it has: neither its config nor its first packets name any.',
  );
}

/** `stated` counts only where no packet can be read, as when the config of a stream that was opened before comes back. */
export function setUpAac(
  config: AacConfig,
  firstPackets: readonly Uint8Array[],
  stated: StatedFormat,
): AacSetup {
  const { coreRate, frameLength } = config;
  const surveyed = firstPackets.map((packet) => surveyPacket(config, packet));
  const packets = surveyed.filter((packet) => packet !== undefined);
  const isBlind = packets.length === 0;
  const layout = chooseLayout(config, packets, stated.channels);

  const withSbr = packets.flatMap(({ blocks }) => blocks).filter(({ hasSbr }) => hasSbr);
  const showsSbr = isBlind ? stated.sampleRate === 2 * coreRate : withSbr.length > 0;
  const hasSbr = config.hasSbr ?? (showsSbr || undefined);
  const showsPs =
    withSbr.length === 0
      ? stated.channels === 2
      : withSbr.some((block) => block.hasPs && block.hasSbrHeader) || withSbr.every((block) => block.hasPs);
  const hasPs = hasSbr === true && layout.channels === 1 && (config.hasPs ?? showsPs);

  const sampleRate = config.sbrRate ?? (hasSbr && coreRate <= MAX_DOUBLED_RATE ? 2 * coreRate : coreRate);
  const headers = surveyed.flatMap((packet) => packet?.blocks.map((block) => block.hasSbrHeader) ?? false);
  return {
    coreRate,
    frameLength,
    layout,
    hasSbr,
    hasPs,
    sampleRate,
    channels: hasPs ? 2 : layout.channels,
    channelMask: hasPs ? usualMask(2) : layout.channelMask,
    frameSize: (frameLength * sampleRate) / coreRate,
    packets,
    firstSbrHeader: Math.max(headers.indexOf(true), 0),
  };
}

/**
 * Writes the layout that the packets have shown into a description that had another one or none, as a copy into
 * another format needs it there. One with an escaped sample rate, or with no place for a program config, stays as it is.
 */
export function withLayout(description: Uint8Array, { layout, packets }: AacSetup): Uint8Array {
  const [first, second, ...rest] = description;
  if ((first & 7) === 7 && second >= 0x80) return description;
  const head = [first, (second & 0x87) | ((layout.channelConfig ?? 0) << 3)];
  if (layout.channelConfig) return Uint8Array.from([...head, ...rest]);
  const found = packets.find(({ blocks }) => blocks[0].programPosition > 0);
  if (!found || rest.length > 0) return description;
  const start = found.blocks[0].programPosition;
  const end = readProgram(new BitReader(found.data, start))?.fieldsEnd ?? start;
  const bits = new BitReader(found.data, start);
  const fields = Array.from({ length: end - start }, (): BitField => [1, bits.read(1)]);
  // The last byte is the length of an empty comment.
  return Uint8Array.of(...head, ...packBits(fields), 0);
}
