import { FLAG, type Parsed, VALUE } from '../../arguments.js';

export const usage = `Usage: timbrel convert IN OUT [options]
       timbrel convert IN... FOLDER [options]

IN is recognised by its content, and OUT by its extension: .opus, .ogg (Vorbis), .webm, .mka, .lc3, .lc3plus, .g192,
.qcp, .pkt (QCELP packets) or .wav, with --copy also .flac, and for video .ogv or .y4m. "-" is a pipe. The format of a
G.192 file is in a second one, whose name has ".cfg" added.

  --start T, --end T  take only this part; T is seconds, or a time such as 1:02.5
  --track N           take this audio track, counted from 0 (default: the one that players choose)
  --codec NAME        opus or vorbis in .ogg, .webm and .mka, and pcm in .mka
  --bitrate N         bits per second for all channels together, such as 96k
  --quality Q         Vorbis's, from -1 to 10 (default: 3), or Theora's, from 0 to 10 (default: 6)
  --rate HZ           resample
  --channels N        mix to this many channels
  --frame-ms MS       the frame duration
  --high-resolution   the high-resolution mode of LC3 and LC3plus
  --protection MODE   LC3plus's error protection, from 0 (none, the default) to 4
  --bits 16|24|32|f32 the samples of a WAV file (default: the input's, or 16)
  --no-dither         round plainly when a WAV file gets fewer bits than the input has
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
  format: VALUE,
  jobs: VALUE,
} as const;

export type Values = Parsed<typeof OPTIONS>['values'];
