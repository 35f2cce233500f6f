import { mp3Encoding } from '../../codecs/mp3/packet-encoder.js';
import { mp3Format } from '../../formats/mpeg/mp3-muxer.js';
import { serveRecorder } from '../recording.js';

serveRecorder({ mp3: mp3Format }, { mp3: mp3Encoding });
