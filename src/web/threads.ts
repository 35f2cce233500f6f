// Starts workers and the worklet, from strings or from files that the page hosts.

import { CodecError } from '../../bindings/error.js';

export interface ThreadOptions {
  /** The folder, of the page's origin, with the files of the package's dist/web. For a policy that forbids `blob:`. */
  readonly scriptsUrl?: string | URL;
}

/** Each is loaded only when it is needed. */
export interface Script {
  readonly name: string;
  load(): Promise<{ script: string }>;
}

const WORKLET: Script = { name: 'worklet', load: () => import('./generated/worklet.js') };
const prepared = new WeakMap<BaseAudioContext, Promise<void>>();
/** Each script gets one address, which is kept. */
const addresses = new Map<string, string>();

async function addressOf({ name, load }: Script, { scriptsUrl }: ThreadOptions): Promise<string> {
  if (scriptsUrl !== undefined) return `${String(scriptsUrl).replace(/\/$/, '')}/${name}.js`;
  const { script } = await load();
  if (!addresses.has(name))
    addresses.set(name, URL.createObjectURL(new Blob([script], { type: 'text/javascript' })));
  return addresses.get(name) as string;
}

function notStarted({ name }: Script, { scriptsUrl }: ThreadOptions, cause: unknown): CodecError {
  const cure =
    scriptsUrl === undefined
      ? 'Under a Content-Security-Policy, allow blob: in script-src and worker-src, or host timbrel/dist/web and pass its URL as scriptsUrl.'
      : `${scriptsUrl} has to be on this origin and hold the files of timbrel/dist/web.`;
  return new CodecError('unsupported', `The script ${name}.js would not start. ${cure}`, { cause });
}

export function checkBrowser(): void {
  if (typeof AudioWorkletNode !== 'function')
    throw new CodecError(
      'unsupported',
      'Recording and playing need a page in a browser, from https: or localhost.',
    );
}

export async function startWorker(
  script: Script,
  options: ThreadOptions,
  onFailure: (error: CodecError) => void,
): Promise<Worker> {
  const address = await addressOf(script, options);
  try {
    const worker = new Worker(address, { name: `timbrel-${script.name}` });
    worker.onerror = (event) => onFailure(notStarted(script, options, event));
    return worker;
  } catch (cause) {
    throw notStarted(script, options, cause);
  }
}

export function addWorklet(context: BaseAudioContext, options: ThreadOptions): Promise<void> {
  const added =
    prepared.get(context) ??
    addressOf(WORKLET, options)
      .then((address) => context.audioWorklet.addModule(address))
      .catch((cause) => {
        prepared.delete(context);
        throw notStarted(WORKLET, options, cause);
      });
  prepared.set(context, added);
  return added;
}

/** The options that are data, and so can go to a worker. */
export function plainOptions<T extends object>(options: T, left: readonly string[]): T {
  return Object.fromEntries(
    Object.entries(options).filter(([name, value]) => !left.includes(name) && typeof value !== 'function'),
  ) as T;
}
