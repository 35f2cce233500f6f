import { useModule } from 'timbrel';
import aacDecoder from 'timbrel/wasm/aac-decoder.wasm';
import aacEncoder from 'timbrel/wasm/aac-encoder.wasm';
import alacDecoder from 'timbrel/wasm/alac-decoder.wasm';
import alacEncoder from 'timbrel/wasm/alac-encoder.wasm';
import celt from 'timbrel/wasm/celt.wasm';
import flac from 'timbrel/wasm/flac.wasm';
import flacEncoder from 'timbrel/wasm/flac-encoder.wasm';
import lc3 from 'timbrel/wasm/lc3.wasm';
import lc3plus from 'timbrel/wasm/lc3plus.wasm';
import mp3Decoder from 'timbrel/wasm/mp3-decoder.wasm';
import mp3Encoder from 'timbrel/wasm/mp3-encoder.wasm';
import ogg from 'timbrel/wasm/ogg.wasm';
import opusDecoder from 'timbrel/wasm/opus-decoder.wasm';
import opusEncoder from 'timbrel/wasm/opus-encoder.wasm';
import pcm from 'timbrel/wasm/pcm.wasm';
import qcelp from 'timbrel/wasm/qcelp.wasm';
import theoraDecoder from 'timbrel/wasm/theora-decoder.wasm';
import theoraEncoder from 'timbrel/wasm/theora-encoder.wasm';
import vorbisDecoder from 'timbrel/wasm/vorbis-decoder.wasm';
import vorbisEncoder from 'timbrel/wasm/vorbis-encoder.wasm';
import { probe } from './probe.js';

export default {
  async test() {
    const without = await probe().catch(String);
    useModule('aac-decoder', aacDecoder);
    useModule('alac-decoder', alacDecoder);
    useModule('flac', flac);
    useModule('mp3-decoder', mp3Decoder);
    useModule('aac-encoder', aacEncoder);
    useModule('alac-encoder', alacEncoder);
    useModule('flac-encoder', flacEncoder);
    useModule('mp3-encoder', mp3Encoder);
    useModule('celt', celt);
    useModule('qcelp', qcelp);
    useModule('lc3', lc3);
    useModule('lc3plus', lc3plus);
    useModule('ogg', ogg);
    useModule('opus-decoder', opusDecoder);
    useModule('opus-encoder', opusEncoder);
    useModule('pcm', pcm);
    useModule('theora-decoder', theoraDecoder);
    useModule('theora-encoder', theoraEncoder);
    useModule('vorbis-decoder', vorbisDecoder);
    useModule('vorbis-encoder', vorbisEncoder);
    console.log(JSON.stringify([without, await probe()]));
  },
};
