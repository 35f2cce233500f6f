export type CodecErrorCode =
  'invalid-argument' | 'invalid-data' | 'unsupported' | 'limit' | 'disposed' | 'io' | 'internal';

/** What Timbrel throws. Branch on `code`; the message says what arrived and what would work. */
export class CodecError extends Error {
  override readonly name: string = 'CodecError';
  readonly code: CodecErrorCode;

  constructor(code: CodecErrorCode, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
  }
}

/** Names a value for an error message, briefly and without running any of its code. */
export function describe(value: unknown): string {
  if (typeof value === 'string')
    return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}...` : value);
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'function') return 'a function';
  if (typeof value !== 'object' || value === null) return String(value);
  const type = Object.prototype.toString.call(value).slice(8, -1);
  const length =
    Array.isArray(value) || ArrayBuffer.isView(value) ? (value as { length?: number }).length : undefined;
  return `${/^[AEIO]/.test(type) ? 'an' : 'a'} ${type}${length === undefined ? '' : ` of length ${length}`}`;
}

/** The error for an argument that is not what `expected` describes. */
export function wrongArgument(name: string, expected: string, value: unknown): CodecError {
  return new CodecError('invalid-argument', `${name} must be ${expected}, but is ${describe(value)}.`);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
