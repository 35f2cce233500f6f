// What the headers of a response say about its bytes. The section numbers are those of RFC 9110.

/** The bytes from `start` up to, but without, `end`, of a file of `total` bytes. */
export interface ByteRange {
  readonly start: number;
  readonly end: number;
  readonly total: number;
}

function codingOf({ headers }: Response): string {
  return (headers.get('content-encoding') ?? '').replace(/^identity$/i, '');
}

/**
 * The range of a partial response, if that can be used. A range of compressed content cannot: it counts the
 * compressed bytes (14.1.2), and `fetch` gives the decompressed ones.
 */
export function rangeOf(response: Response): ByteRange | undefined {
  const { status, headers } = response;
  const match = /^bytes (\d+)-(\d+)\/(\d{1,15})$/i.exec(headers.get('content-range') ?? '');
  if (status !== 206 || !match || codingOf(response)) return undefined;
  const [, start, last, total] = match.map(Number);
  const end = Math.min(last + 1, total);
  return Number(headers.get('content-length') ?? end - start) === end - start
    ? { start, end, total }
    : undefined;
}

/** The length of the whole file. Another origin may have compressed its response and hidden that. */
export function lengthOf(response: Response): number | undefined {
  const length = codingOf(response) || response.type === 'cors' ? '' : response.headers.get('content-length');
  return rangeOf(response)?.total ?? (length ? Number(length) : undefined);
}

function hasStrongTag({ headers }: Response): boolean {
  return /^(?!W\/)./.test(headers.get('etag') ?? '');
}

/** Whether a change of the bytes would show in the headers. A weak ETag does not promise that (8.8.1). */
export function hasValidator(response: Response): boolean {
  return hasStrongTag(response) || response.headers.has('last-modified');
}

/**
 * Whether the validators show that two responses are of different versions. They are compared here and not sent as
 * `If-Range`, which would cost a browser a preflight that many servers refuse.
 */
export function areOtherVersions(first: Response, later: Response): boolean {
  const agree = (name: string) => {
    const [a, b] = [first, later].map(({ headers }) => headers.get(name)?.replace(/^W\//, ''));
    return a && b ? a === b : undefined;
  };
  // Each content coding has an ETag of its own (8.8.3.3).
  const tagsAgree = codingOf(first) === codingOf(later) ? agree('etag') : undefined;
  return tagsAgree === false || (!(tagsAgree && hasStrongTag(first)) && agree('last-modified') === false);
}

/** `Retry-After` is a number of seconds, or a date on the server's clock (10.2.3). The result is 0 without it. */
export function retryAfterMs({ headers }: Response): number {
  const value = headers.get('retry-after') ?? '';
  const now = Date.parse(headers.get('date') ?? '') || Date.now();
  // The oldest of the three formats of a date does not name its zone.
  return /^\d*$/.test(value)
    ? 1000 * Number(value)
    : Date.parse(value.replace(/( GMT)?$/, ' GMT')) - now || 0;
}
