// The text that Icecast shows for a mount. A source cannot state the character set of an MP3 or AAC mount. Icecast
// takes it for Latin-1 unless its configuration names another, which shows only in the server's public status.

import { Refusal } from './icecast-connection.js';

const ANSWER_MS = 2000;

/** What the server's status shows of a mount. */
export interface MountStatus {
  readonly listenurl?: unknown;
  readonly server_name?: unknown;
  readonly server_description?: unknown;
  readonly genre?: unknown;
  readonly server_url?: unknown;
  readonly title?: unknown;
}

export function isLatin1(text: string): boolean {
  return !/[\u0100-\uffff]/.test(text);
}

/** What a server that expects Latin-1 makes of UTF-8. */
export function misread(text: string): string {
  return Buffer.from(text).toString('latin1');
}

/**
 * Formats without tags get their titles by a request of their own. On a mount in Latin-1, Icecast would write other
 * letters as "&#1055;". Without a charset it passes the UTF-8 on as it is, which players read.
 */
export async function sendTitle(
  url: URL,
  authorization: string,
  title: string,
  isLatin1Mount: boolean,
): Promise<void> {
  // The path is escaped already, but for the signs that have a meaning in a query.
  const mount = url.pathname.replace(/[&+=;]/g, encodeURIComponent);
  const charset = isLatin1Mount && !isLatin1(title) ? '' : '&charset=UTF-8';
  // Listeners get the title between quotes, which it must not close.
  const song = encodeURIComponent(title.replaceAll("';", "' ;"));
  const response = await fetch(
    new URL(`/admin/metadata?mode=updinfo&mount=${mount}${charset}&song=${song}`, url),
    {
      headers: { authorization },
      redirect: 'error',
      signal: AbortSignal.timeout(ANSWER_MS),
    },
  );
  await response.body?.cancel();
  if (!response.ok) throw new Refusal(`${response.status}`);
}

/** Gives undefined for a mount that is hidden, and for a server that has no such status. */
export async function readStatus(url: URL): Promise<MountStatus | undefined> {
  try {
    const response = await fetch(new URL('/status-json.xsl', url), {
      redirect: 'error',
      signal: AbortSignal.timeout(ANSWER_MS),
    });
    const { icestats } = (await response.json()) as { icestats: { source: MountStatus | MountStatus[] } };
    const mount = decodeURIComponent(url.pathname);
    return [icestats.source]
      .flat()
      .find(({ listenurl }) => `${listenurl}`.replace(/^\w+:\/\/[^/]*/, '') === mount);
  } catch {
    return undefined;
  }
}
