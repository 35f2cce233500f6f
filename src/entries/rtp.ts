// timbrel/rtp

export { type LevelMeter, Mixer, MixerInput, type MixerOptions } from '../pcm/mixer.js';
export type { RtpFormatOptions } from '../rtp/format.js';
export { JitterBuffer, type JitterBufferOptions, type JitterStats } from '../rtp/jitter-buffer.js';
export { decodeRtpPacket, encodeRtpPacket, type RtpPacket } from '../rtp/packet.js';
export { RtpDepacketizer, RtpPacketizer, type RtpPacketizerOptions } from '../rtp/packetizer.js';
export type { RtpFrame } from '../rtp/payload.js';
export * from './common.js';
