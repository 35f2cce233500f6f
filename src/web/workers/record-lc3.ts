import { lc3 } from '../../files/formats/lc3-writer.js';
import { serveRecorder } from '../recording.js';

serveRecorder(lc3);
