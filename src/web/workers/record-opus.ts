import { opus } from '../../files/formats/opus/writer.js';
import { serveRecorder } from '../recording.js';

serveRecorder(opus);
