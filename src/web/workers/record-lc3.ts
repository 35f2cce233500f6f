import { lc3Encoding } from '../../codecs/lc3/packet-encoder.js';
import { lc3Format } from '../../formats/lc3/lc3-muxer.js';
import { serveRecorder } from '../recording.js';

serveRecorder({ muxer: lc3Format, encoder: lc3Encoding });
