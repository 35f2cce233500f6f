// The URL options of opusfile.h, and the download.

import { CodecError } from '../../../bindings/error.js';
import { run } from '../../core/task.js';
import { ByteReader } from '../../io/byte-reader.js';
import * as op from './constants.js';

export interface OpusServerInfo {
  name: string | null;
  description: string | null;
  genre: string | null;
  url: string | null;
  server: string | null;
  content_type: string | null;
  /** -1 where the server does not say. */
  bitrate_kbps: number;
  is_public: number;
  is_ssl: number;
}

/** What a macro gives. The null that ends the list in C may be left out. */
export type UrlOption = readonly [request: number, value: unknown] | null;

export const OP_SSL_SKIP_CERTIFICATE_CHECK = (skip: number): UrlOption => [
  op.OP_SSL_SKIP_CERTIFICATE_CHECK_REQUEST,
  skip,
];
export const OP_HTTP_PROXY_HOST = (host: string | null): UrlOption => [op.OP_HTTP_PROXY_HOST_REQUEST, host];
export const OP_HTTP_PROXY_PORT = (port: number): UrlOption => [op.OP_HTTP_PROXY_PORT_REQUEST, port];
export const OP_HTTP_PROXY_USER = (user: string | null): UrlOption => [op.OP_HTTP_PROXY_USER_REQUEST, user];
export const OP_HTTP_PROXY_PASS = (pass: string | null): UrlOption => [op.OP_HTTP_PROXY_PASS_REQUEST, pass];
export const OP_GET_SERVER_INFO = (info: Partial<OpusServerInfo> | null): UrlOption => [
  op.OP_GET_SERVER_INFO_REQUEST,
  info,
];

const MAX_DOWNLOAD_BYTES = 2 ** 29;

function serverInfo(response?: Response): OpusServerInfo {
  const header = (name: string) => response?.headers.get(name) ?? null;
  const ice = (name: string, short = name) => header(`icy-${short}`) ?? header(`ice-${name}`);
  const number = (text: string | null) => (/^\d+$/.test(text ?? '') ? Number(text) : -1);
  return {
    name: ice('name'),
    description: ice('description'),
    genre: ice('genre'),
    url: ice('url'),
    server: header('server'),
    content_type: header('content-type'),
    bitrate_kbps: number(ice('bitrate', 'br')),
    is_public: number(ice('public', 'pub')),
    is_ssl: Number(response?.url.startsWith('https:') === true),
  };
}

export function opus_server_info_init(info: Partial<OpusServerInfo>): void {
  Object.assign(info ?? {}, serverInfo());
}

export function opus_server_info_clear(info: OpusServerInfo): void {
  opus_server_info_init(info);
}

/** @internal To go ahead without a proxy that was asked for would send the request the wrong way. */
export async function download(url: URL, options: readonly UrlOption[]): Promise<Uint8Array> {
  const given = (request: number) => options.findLast((option) => option?.[0] === request)?.[1];
  if (given(op.OP_HTTP_PROXY_HOST_REQUEST) || given(op.OP_SSL_SKIP_CERTIFICATE_CHECK_REQUEST)) {
    throw new CodecError('unsupported', "Proxies and certificates are the host's matter.");
  }
  const { openUrl } = await import('../../io/sources/url-source.js');
  const source = await openUrl(url, { whole: true });
  const reader = new ByteReader(source);
  const bytes = await run(reader.read(MAX_DOWNLOAD_BYTES + 1)).finally(() => run(reader.close()));
  if (bytes.length > MAX_DOWNLOAD_BYTES)
    throw new CodecError('limit', `The file has more than ${MAX_DOWNLOAD_BYTES} bytes.`);
  Object.assign(given(op.OP_GET_SERVER_INFO_REQUEST) ?? {}, serverInfo(source.response));
  return bytes;
}
