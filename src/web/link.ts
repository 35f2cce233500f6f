// Calls between two threads, in both directions.

import { CodecError, type CodecErrorCode, messageOf } from '../../bindings/error.js';

type Methods<T> = { [Name in keyof T]: (...args: never[]) => unknown };

/** The other thread's functions. Ports among their arguments are moved there. */
export type Remote<T extends Methods<T>> = <Name extends keyof T>(
  name: Name,
  ...args: Parameters<T[Name]>
) => Promise<Awaited<ReturnType<T[Name]>>>;

type Message =
  | { id: number; name: string; args: never[] }
  | { id: number; value: unknown }
  | { id: number; code: CodecErrorCode; message: string };

export interface Endpoint {
  postMessage(message: unknown, transfer: Transferable[]): void;
  onmessage: ((event: MessageEvent) => void) | null;
}

/** `end` rejects the calls that wait, and all later ones. */
export function link<Theirs extends Methods<Theirs>>(
  endpoint: Endpoint,
  ours: object,
): { call: Remote<Theirs>; end(reason: unknown): void } {
  const waiting = new Map<number, { resolve(value: never): void; reject(error: unknown): void }>();
  let count = 0;
  let ended: { reason: unknown } | undefined;
  endpoint.onmessage = async ({ data }: MessageEvent<Message>) => {
    const { id } = data;
    if (ended) return;
    if ('name' in data) {
      try {
        endpoint.postMessage({ id, value: await Reflect.get(ours, data.name)(...data.args) }, []);
      } catch (error) {
        endpoint.postMessage(
          { id, code: error instanceof CodecError ? error.code : 'internal', message: messageOf(error) },
          [],
        );
      }
    } else {
      if ('code' in data) waiting.get(id)?.reject(new CodecError(data.code, data.message));
      else waiting.get(id)?.resolve(data.value as never);
      waiting.delete(id);
    }
  };
  return {
    call: (name, ...args) =>
      new Promise((resolve, reject) => {
        if (ended) return reject(ended.reason);
        const ports = (args as unknown[]).filter((arg) => arg instanceof MessagePort);
        endpoint.postMessage({ id: ++count, name, args }, ports);
        waiting.set(count, { resolve, reject });
      }),
    end(reason) {
      ended ??= { reason };
      for (const { reject } of waiting.values()) reject(ended.reason);
      waiting.clear();
    },
  };
}
