// Starts the system's browsers, with no traffic of their own.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

/**
 * @param {string} variable
 * @param {string[]} names
 */
function find(variable, names) {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const candidates = names.flatMap((name) => folders.map((folder) => join(folder, name)));
  const path = process.env[variable] ?? candidates.find((candidate) => existsSync(candidate));
  if (!path)
    throw new Error(`${names[0]} is not on the PATH. Install it, or set ${variable} to its program.`);
  return path;
}

/** @param {string[]} flags */
export function launchChromium(...flags) {
  return chromium.launch({
    executablePath: find('CHROMIUM', ['chromium', 'chromium-browser', 'google-chrome']),
    args: ['--disable-gpu', '--disable-quic', '--autoplay-policy=no-user-gesture-required', ...flags],
  });
}

const FIREFOX_SETTINGS = {
  'network.dns.disabled': true,
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
  'datareporting.policy.dataSubmissionEnabled': false,
  'dom.max_script_run_time': 0,
  'media.autoplay.default': 0,
};

/**
 * Playwright drives only its own Firefox, so the page has to report by itself. Returns the function that ends it.
 * @param {string} url
 */
export function launchFirefox(url) {
  const program = find('FIREFOX', ['firefox', 'firefox-esr']);
  const profile = mkdtempSync(join(tmpdir(), 'timbrel-firefox-'));
  const settings = Object.entries(FIREFOX_SETTINGS).map(
    ([name, value]) => `user_pref("${name}", ${value});\n`,
  );
  writeFileSync(join(profile, 'user.js'), settings.join(''));
  const firefox = spawn(program, ['--headless', '--no-remote', '--profile', profile, url], {
    stdio: 'ignore',
    env: { ...process.env, HOME: profile },
  });
  const ended = once(firefox, 'exit');
  return async () => {
    firefox.kill();
    await ended;
    rmSync(profile, { recursive: true, force: true, maxRetries: 10 });
  };
}
