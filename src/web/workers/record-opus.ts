import { opusEncoding } from '../../codecs/opus/encoding.js';
import { oggFormat } from '../../formats/ogg/ogg-muxer.js';
import { serveRecorder } from '../recording.js';

serveRecorder({ opus: oggFormat }, { opus: opusEncoding });
