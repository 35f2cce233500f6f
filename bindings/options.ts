// No option is ignored in silence. A call reads its options through a watcher, and afterwards warns of each one
// that it never asked for. That also catches an option which is known, but has no use beside another.

import { CodecError, wrongArgument } from './error.js';

/** What other libraries call our options. */
const SYNONYMS: Readonly<Record<string, string>> = {
  numberofchannels: 'channels',
  channelcount: 'channels',
  rate: 'sampleRate',
  framems: 'frameDurationMs',
  framedurationus: 'frameDurationMs',
  framebytes: 'packetBytes',
  hrmode: 'highResolution',
  epmode: 'protectionMode',
  bitdepth: 'bits',
  framesize: 'frameDurationMs',
  inbandfec: 'fec',
  useinbandfec: 'fec',
  usedtx: 'dtx',
  packetlossperc: 'packetLossPercent',
};

/**
 * Refuses what is no object, and a key that looks like a slip for one of `names`. Do not add a new option to
 * `names`: a program whose unknown key happens to resemble it has to keep running, with a warning.
 */
export function checkOptions(options: unknown, names: readonly string[]): void {
  if (typeof options !== 'object' || options === null) {
    throw wrongArgument('The options', `an object, such as { ${names.slice(0, 2).join(', ')} }`, options);
  }
  for (const key in options) {
    if (names.includes(key)) continue;
    const plain = key.toLowerCase().replaceAll('_', '');
    const meant = names.find(
      (name) => name === SYNONYMS[plain] || (plain.length > 3 && name.toLowerCase().startsWith(plain)),
    );
    if (meant && !(meant in options)) {
      throw new CodecError('invalid-argument', `There is no option ${key}. Did you mean ${meant}?`);
    }
  }
}

const MAX_CONSOLE_WARNINGS = 1000;
const consoleWarnings = /* @__PURE__ */ new Set<string>();

/** Warns where a call has no other way to. Each message is shown once, as a server may make the call often. */
export function warnOnConsole(message: string): void {
  if (consoleWarnings.has(message) || consoleWarnings.size === MAX_CONSOLE_WARNINGS) return;
  consoleWarnings.add(message);
  globalThis.console?.warn(`timbrel: ${message}`);
}

/** What a watcher has seen. */
interface Watch {
  readonly options: object;
  readonly asked: Set<PropertyKey>;
}

/** The key under which options give their `Watch`. It gives null inside a call that another call has made. */
const WATCH = /* @__PURE__ */ Symbol();

/** Returns options with `changes` in place of their own. Unlike a spread, this does not count as reading them. */
export function overrideOptions<Options extends object, const Changes extends object>(
  options: Options,
  changes: Changes,
): Omit<Options, keyof Changes> & Changes {
  return Object.setPrototypeOf({ ...changes }, options);
}

/**
 * Checks options as `checkOptions` does, and returns a stand-in that notes which of them are read. The call passes
 * that to `warnOfUnread` when it has read all that it needs. Where calls nest, only the outermost warns.
 */
export function watchOptions<Options extends object>(
  options: Options,
  names: readonly string[] = [],
): Options {
  checkOptions(options, names);
  // An instance of a class, such as a codec's `config`, describes something, and not all of it is a wish.
  const isInstance = Object.getPrototypeOf(Object.getPrototypeOf(options) ?? Object.prototype) !== null;
  const isNested = (options as { [WATCH]?: unknown })[WATCH] !== undefined;
  const watch: Watch | null = isInstance || isNested ? null : { options, asked: new Set() };
  return new Proxy(options, {
    get(target, key) {
      if (key === WATCH) return watch;
      watch?.asked.add(key);
      return target[key as keyof Options];
    },
  });
}

export function warnOfUnread(watcher: object, warn: (message: string) => void = warnOnConsole): void {
  const watch = (watcher as { [WATCH]?: Watch | null })[WATCH];
  if (!watch) return;
  for (const [key, value] of Object.entries(watch.options)) {
    if (value !== undefined && !watch.asked.has(key))
      warn(`The option ${key} has no effect here, and was ignored.`);
  }
}

/** The keys that each function for single frames has been given so far. */
const frameKeys = /* @__PURE__ */ new WeakMap<object, Set<string>>();

/**
 * Watches the options of a call that is made for each frame, but only when they bring a key that is new to
 * `owner`. Otherwise it returns them as they are, and allocates nothing.
 */
export function watchFrameOptions<Options extends object | undefined>(
  owner: object,
  options: Options,
): Options {
  if (options === undefined) return options;
  let keys = frameKeys.get(owner);
  for (const key in options) {
    if (keys?.has(key)) continue;
    keys = new Set([...(keys ?? []), ...Object.keys(options), key]);
    frameKeys.set(owner, keys);
    return typeof options === 'object' ? watchOptions(options) : options;
  }
  return options;
}

/** Counts keys as read. They belong to a description that a call may be given whole, such as a stream's header. */
export function acceptOptions(watcher: object, ...keys: string[]): void {
  for (const key of keys) Reflect.get(watcher, key);
}
