import { alacEncoding } from '../../codecs/alac/packet-encoder.js';
import { flacEncoding } from '../../codecs/flac/packet-encoder.js';
import { pcmEncoding } from '../../codecs/pcm/packet-encoder.js';
import { flacFormat } from '../../formats/flac/flac-muxer.js';
import { mp4Format } from '../../formats/mp4/mp4-muxer.js';
import { wavFormat } from '../../formats/wav/wav-muxer.js';
import { serveRecorder } from '../recording.js';

serveRecorder(
  { flac: flacFormat, m4a: mp4Format, wav: wavFormat },
  { flac: flacEncoding, alac: alacEncoding, pcm: pcmEncoding },
);
