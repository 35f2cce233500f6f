import { aacEncoding } from '../../codecs/aac/packet-encoder.js';
import { mp4Format } from '../../formats/mp4/mp4-muxer.js';
import { adtsFormat } from '../../formats/mpeg/adts-muxer.js';
import { serveRecorder } from '../recording.js';

serveRecorder({ m4a: mp4Format, aac: adtsFormat }, { aac: aacEncoding });
