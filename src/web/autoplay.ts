import { CodecError } from '../../bindings/error.js';

/** Where the browser forbids sound, `context.resume()` does not fail but waits for good. This one fails. */
export function resume(context: AudioContext): Promise<void> {
  return new Promise((resolve, reject) => {
    const message = 'The browser allows audio only after a click or a key, and has not started it.';
    const timer = setTimeout(
      () => (context.state === 'running' ? resolve() : reject(new CodecError('io', message))),
      // After a click the cause is rather a speaker that has to wake up, which gets more time.
      navigator.userActivation?.hasBeenActive ? 10_000 : 2000,
    );
    context
      .resume()
      .then(resolve, reject)
      .finally(() => clearTimeout(timer));
  });
}
