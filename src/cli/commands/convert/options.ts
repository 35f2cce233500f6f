import { FLAG, type Parsed, VALUE } from '../../arguments.js';

export const usage = `Usage: timbrel convert IN OUT [options]
       timbrel convert IN... FOLDER [options]

IN is recognised by its content, and OUT by its extension: .mp3, .m4a or .m4b, .aac, .flac, .opus, .ogg (Vorbis), .webm,
.mka, .wav, .aiff, .caf, .raw, .lc3, .lc3plus, .g192, .qcp or .pkt (QCELP packets), and for video .ogv or .y4m. "-" is a
pipe. The format of a G.192 file is in a second one, whose name has ".cfg" added.

  --start T, --end T  take only this part; T is seconds, or a time such as 1:02.5
  --track N           take this audio track, counted from 0 (default: the one that players choose)
  --codec NAME        where the format holds several, such as alac in .m4a, flac in .mka or mulaw in .wav
  --bitrate N         bits per second for all channels together, such as 96k
  --quality Q         in place of a bitrate, from 0 to 10: for MP3, AAC, Vorbis (from -1; default: 3) and Theora (default: 6)
  --vbr               let the bitrate of MP3 vary, with --bitrate as its mean
  --level N           FLAC's compression, from 0 to 8 (default: 5)
  --fragmented        write MP4 in fragments, which play while they arrive
  --rate HZ           resample
  --channels N        mix to this many channels
  --frame-ms MS       the frame duration
  --high-resolution   the high-resolution mode of LC3 and LC3plus
  --protection MODE   LC3plus's error protection, from 0 (none, the default) to 4
  --bits 16|24|32|f32 the samples of PCM, FLAC and ALAC (default: the input's, or 16)
  --no-dither         round plainly when the output gets fewer bits than the input has
  --tag NAME=VALUE    set a tag; may be repeated; an empty value removes the tag
  --picture FILE      set the cover; may be repeated
  --copy              keep the packets, and change only the container, the tags and the part
  --raw TYPE:HZ:N     the input is raw PCM of N channels, such as s16le:48000:2
  --format NAME       the output's format, where no extension tells it (default: opus in a folder, wav for "-")
  --jobs N            the files to convert at once (default: one for each core)
  --max-duration T, --max-channels N, --max-rate HZ, --max-picture-bytes N, and for video --max-pixels N
                      refuse an input beyond these

An .ogv file takes --quality or --bitrate for its video, --tag, and:
  --audio FILE        add this sound (default: the input's); Ogg Vorbis and Ogg Opus are copied
  --audio-format NAME vorbis (the default) or opus
  --audio-bitrate N   bits per second for the sound
  --key-interval N    the most frames from a key frame to the next (default: 64)
  --speed 0|1|2       from the best to the fastest (default: 1)`;

export const VIDEO_OPTIONS = {
  audio: VALUE,
  'audio-format': VALUE,
  'audio-bitrate': VALUE,
  'key-interval': VALUE,
  speed: VALUE,
} as const;

/** The flags that say what to read, and so go with --copy too. */
export const INPUT_OPTIONS = {
  start: VALUE,
  end: VALUE,
  track: VALUE,
  raw: VALUE,
  'max-duration': VALUE,
  'max-channels': VALUE,
  'max-rate': VALUE,
  'max-picture-bytes': VALUE,
} as const;

export const OPTIONS = {
  ...VIDEO_OPTIONS,
  ...INPUT_OPTIONS,
  'max-pixels': VALUE,
  codec: VALUE,
  bitrate: VALUE,
  rate: VALUE,
  channels: VALUE,
  'frame-ms': VALUE,
  'high-resolution': FLAG,
  protection: VALUE,
  bits: VALUE,
  'no-dither': FLAG,
  tag: { ...VALUE, multiple: true },
  picture: { ...VALUE, multiple: true },
  copy: FLAG,
  quality: VALUE,
  vbr: FLAG,
  level: VALUE,
  fragmented: FLAG,
  format: VALUE,
  jobs: VALUE,
} as const;

export type Values = Parsed<typeof OPTIONS>['values'];
