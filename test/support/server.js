import { createServer } from 'node:http';
import { onTestFinished } from 'vitest';

/** Serves `handle` on loopback until the test ends, and returns its URL. */
export async function serve(handle) {
  const server = createServer(handle);
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  return new URL(`http://127.0.0.1:${server.address().port}/audio`);
}

/** A handler that honours ranges, and counts the bytes that it sends in its `sent`. */
export function withRanges(file) {
  const handle = (request, response) => {
    const [, first = 0, last = file.length - 1] = /(\d+)-(\d+)/.exec(request.headers.range ?? '') ?? [];
    const body = file.subarray(Number(first), Number(last) + 1);
    handle.sent += body.length;
    if (request.headers.range)
      response.writeHead(206, {
        'content-range': `bytes ${first}-${Number(first) + body.length - 1}/${file.length}`,
      });
    response.end(body);
  };
  return Object.assign(handle, { sent: 0 });
}
