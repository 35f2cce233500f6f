// The work of a recorder's worker.

import { pcmHeap } from '../../bindings/pcm.js';
import type { WritableFormat } from '../pipeline/file-encoder.js';
import { checkEncodeOptions } from '../pipeline/options.js';
import { startWriter } from '../pipeline/writer.js';
import { type Endpoint, link } from './link.js';
import type { Captured, RecorderPage, RecorderWorker } from './protocol.js';

function peakOf(plane: Float32Array): number {
  const heap = pcmHeap();
  const address = heap.work.reserve(plane.byteLength);
  heap.put(plane, address);
  return heap.wasm.peakOf(address, plane.length);
}

/** The page has chosen the worker for its format and its codec, so both are among these. */
export function serveRecorder(
  muxers: Readonly<Record<string, WritableFormat['muxer']>>,
  encoders: Readonly<Record<string, WritableFormat['encoder']>>,
): void {
  let finished: Promise<Uint8Array>;
  const worker: RecorderWorker = {
    async start(audio, input, options) {
      options = checkEncodeOptions(options);
      const format = { muxer: muxers[options.format], encoder: encoders[options.codec as string] };
      let header: Uint8Array | undefined;
      const writer = await startWriter(input, format, options, () => ({
        write(bytes) {
          // The page replaces its first chunk by the final header, so that chunk is sent even if it is empty.
          if (bytes.length > 0 || !header) void page.call('chunk', bytes as Uint8Array<ArrayBuffer>);
          header ??= bytes;
        },
        rewriteHeader(bytes) {
          header = bytes;
        },
        async commit() {},
        async discard() {},
      }));
      finished = new Promise((resolve, reject) => {
        audio.onmessage = ({ data }: MessageEvent<Captured>) => {
          if (data === 'end') return writer.end().then(() => resolve(header as Uint8Array), reject);
          if (data.kept) writer.write(data.planes).catch(reject);
          return page.call('measured', Math.max(...data.planes.map(peakOf)), writer.durationSeconds);
        };
      });
    },
    finished: () => finished,
  };
  const page = link<RecorderPage>(self as unknown as Endpoint, worker);
}
