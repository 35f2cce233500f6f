import { EventEmitter, once } from 'node:events';
import { launchFirefox } from './browsers.mjs';
import { root } from './index.mjs';
import { ISOLATED, importMap, serveFolder } from './site.mjs';

/** Each request brings the last answer, and waits for the next call. */
const PAGE = `<script type="module">
  for (let answer = { value: navigator.userAgent.split('/').at(-1) }; ; ) {
    const [path, name, args] = await (await fetch('/next', { method: 'POST', body: JSON.stringify(answer) })).json();
    answer = await import('/' + path).then((m) => m[name](...args)).then((value) => ({ value }), (error) => ({ error: String(error) }));
  }
</script>`;

/** @returns {Promise<import('./index.mjs').Host>} */
export async function openFirefox() {
  const events = new EventEmitter();
  async function answer() {
    const [{ value, error }] = await once(events, 'answer', { signal: AbortSignal.timeout(120_000) });
    if (error) throw new Error(error);
    return value;
  }
  /** @param {string} body */
  async function next(body) {
    events.emit('answer', JSON.parse(body));
    return JSON.stringify(await once(events, 'call'));
  }
  const site = await serveFolder(root, { '/': importMap() + PAGE, '/next': next }, ISOLATED);
  const quit = launchFirefox(site.url);
  return {
    version: `Firefox ${await answer()}`,
    call(path, name, ...args) {
      events.emit('call', path, name, args);
      return answer();
    },
    close: () => quit().finally(site.close),
  };
}
