// Type tests that also hold for arrays from another realm: a frame, a vm context or a test environment.

export type HeapArray = Uint8Array | Int16Array | Int32Array | Float32Array;

/** The forms in which bytes arrive. Web Bluetooth gives a `DataView`, and a WebSocket an `ArrayBuffer`. */
export type BytesLike = Uint8Array | DataView | ArrayBufferLike;

/** 'Uint8Array' and so on, or undefined for what is no view of a buffer. */
export function arrayType(value: unknown): string | undefined {
  return ArrayBuffer.isView(value) ? (value as Uint8Array)[Symbol.toStringTag] : undefined;
}

export function isBytes(value: unknown): value is Uint8Array {
  return arrayType(value) === 'Uint8Array';
}

export function isFloats(value: unknown): value is Float32Array {
  return arrayType(value) === 'Float32Array';
}

/** The bytes of a buffer or of any view of one, without a copy. */
export function bytesOf(value: unknown): Uint8Array | undefined {
  if (isBytes(value)) return value;
  if (ArrayBuffer.isView(value)) return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
  if (!/^\[object (Shared)?ArrayBuffer]$/.test(Object.prototype.toString.call(value))) return undefined;
  const buffer = value as ArrayBuffer;
  // A buffer that was transferred away has no length, and allows no view.
  return buffer.byteLength === 0 ? new Uint8Array(0) : new Uint8Array(buffer);
}

/** The bytes of a `BytesLike`, without a copy. Other typed arrays hold samples, and give undefined. */
export function asBytes(value: unknown): Uint8Array | undefined {
  return isBytes(value) || (arrayType(value) ?? 'DataView') === 'DataView' ? bytesOf(value) : undefined;
}
