// The little of HTTP that is always loaded. What fetches is in url-source.ts, which loads on demand.

import { CodecError } from '../../../bindings/error.js';
import { type ByteSource, memorySource } from '../byte-reader.js';
import { streamSource } from './stream.js';

/** Without the query and the password, which may be secrets. */
export function nameOf(url: URL): string {
  return url.protocol.startsWith('http') ? url.origin + url.pathname : `a ${url.protocol} URL`;
}

/** Frees the connection of a response that will not be read. */
export function cancel(response: Response): void {
  response.body?.cancel().catch(() => {});
}

export function statusError({ url, status }: Response): CodecError {
  const where = url ? ` for ${nameOf(new URL(url))}` : '';
  return new CodecError('io', `The server answered with status ${status}${where}.`);
}

/** The body of a response, or of a request that a server has received. */
export function bodySource(message: Request | Response): ByteSource {
  const isRequest = 'method' in message;
  if (!isRequest && !message.ok) {
    cancel(message);
    throw statusError(message);
  }
  if (message.bodyUsed)
    throw new CodecError(
      'invalid-argument',
      `The body of the ${isRequest ? 'Request' : 'Response'} has been read already.`,
    );
  return message.body ? streamSource(message.body, isRequest) : memorySource(new Uint8Array(0));
}
