import { once } from 'node:events';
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

/**
 * Answers as a file server does, with `headers` added. With `cutAt`, the connection drops at that byte of the file,
 * or with `stalls` goes silent there. Without `ranges`, they are ignored, and without `sized` the body is chunked.
 */
export function sendFile(request, response, file, options = {}) {
  const { headers, cutAt, stalls, ranges = true, sized = true } = options;
  const asked = ranges && /^bytes=(\d+)-(\d*)$/.exec(request.headers.range ?? '');
  const start = asked ? Number(asked[1]) : 0;
  const end = Math.min(asked?.[2] ? Number(asked[2]) + 1 : Infinity, file.length);
  if (asked && start >= file.length)
    return response.writeHead(416, { 'content-range': `bytes */${file.length}`, ...headers }).end();
  response.writeHead(asked ? 206 : 200, {
    ...(sized && { 'content-length': end - start }),
    ...(asked && { 'content-range': `bytes ${start}-${end - 1}/${file.length}` }),
    ...headers,
  });
  if (!(cutAt >= start && cutAt < end)) return response.end(file.subarray(start, end));
  response.flushHeaders();
  // The wait lets the client take what was sent, as `fetch` forgets that when the connection breaks.
  response.write(file.subarray(start, cutAt), () => stalls || setTimeout(() => response.destroy(), 100));
}

/** Serves `handle(request, response, number)`. The URL's `requests` lists what was asked for, and when. */
export async function serveAndLog(handle) {
  const requests = [];
  const url = await serve((request, response) => {
    const { url: path, method, headers } = request;
    const start = Number(/\d+/.exec(headers.range)?.[0] ?? 0);
    requests.push({ path, method, headers, start, time: Date.now() });
    handle(request, response, requests.length - 1);
  });
  return Object.assign(url, { requests });
}

/** A port that nothing listens on. */
export async function freePort() {
  const server = createServer();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}
