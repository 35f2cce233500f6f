import { launchChromium } from './browsers.mjs';
import { root } from './index.mjs';
import { ISOLATED, importMap, serveFolder } from './site.mjs';

/**
 * @param {string[]} flags
 * @returns {Promise<import('./index.mjs').Host & { tab: import('playwright-core').Page }>}
 */
export async function openChromium(...flags) {
  const browser = await launchChromium(...flags);
  const site = await serveFolder(root, { '/': importMap() }, ISOLATED);
  const tab = await browser.newPage();
  await tab.goto(site.url);
  return {
    tab,
    version: `Chromium ${browser.version()}`,
    // As text, so that no tool that rewrites this file's imports touches it.
    call: (path, name, ...args) =>
      tab.evaluate(
        `import(${JSON.stringify(`/${path}`)}).then((m) => m[${JSON.stringify(name)}](...${JSON.stringify(args)}))`,
      ),
    close: async () => {
      await browser.close();
      site.close();
    },
  };
}
