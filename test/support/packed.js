// The package as `npm pack` makes it, installed beside the probe of test/hosts/app.

import { spawn } from 'node:child_process';
import { cpSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { installPackages } from '../../scripts/install.mjs';
import { npm } from '../../scripts/project.mjs';
import { ROOT } from './cli.js';

export const HOSTS = join(ROOT, 'test/hosts');

/** Packs a folder as it stands, and returns the file's path. */
export function pack(folder, destination) {
  const [{ filename }] = JSON.parse(
    npm(['pack', '--json', '--ignore-scripts', '--pack-destination', destination], folder),
  );
  return join(destination, filename);
}

/** It lies below test/hosts, whose tools it so finds. Returns a function that gives paths in it. */
export function installApp(name) {
  installPackages(HOSTS);
  const folder = join(HOSTS, 'work', name);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  cpSync(join(HOSTS, 'app'), folder, { recursive: true });
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  npm(
    [
      'install',
      '--prefer-offline',
      '--ignore-scripts',
      '--no-audit',
      '--no-fund',
      '--no-package-lock',
      pack(ROOT, folder),
    ],
    folder,
  );
  return (...parts) => join(folder, ...parts);
}

/** Runs a program until the test ends. Resolves with the match, once it has printed what `pattern` matches. */
export function startUntil(pattern, program, args, options) {
  const child = spawn(program, args, {
    stdio: ['ignore', 'pipe', 'pipe'],
    ...options,
    env: { ...process.env, NO_COLOR: '1', ...options?.env },
  });
  onTestFinished(() => void child.kill());
  return new Promise((resolve, reject) => {
    let printed = '';
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (text) => {
        printed += text;
        if (pattern.test(printed)) resolve({ match: pattern.exec(printed)[0], child });
      });
    }
    child.on('error', reject).on('exit', () => reject(new Error(`${program} ended: ${printed}`)));
  });
}
