import { lc3Encoding } from '../../codecs/lc3/packet-encoder.js';
import { lc3Format } from '../../formats/lc3/lc3-muxer.js';
import { serveRecorder } from '../recording.js';

serveRecorder({ lc3: lc3Format }, { lc3: lc3Encoding });
