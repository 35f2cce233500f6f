// timbrel/rtp

export { type LevelMeter, Mixer, MixerInput, type MixerOptions } from './codecs/pcm/bus.js';
export * from './common.js';
export { decodeRtpPacket, encodeRtpPacket, type RtpPacket } from './containers/rtp.js';
export type { RtpFormatOptions } from './rtp/format.js';
export { JitterBuffer, type JitterBufferOptions, type JitterStats } from './rtp/jitter-buffer.js';
export { RtpDepacketizer, RtpPacketizer, type RtpPacketizerOptions } from './rtp/packetizer.js';
export type { RtpFrame } from './rtp/payload.js';
