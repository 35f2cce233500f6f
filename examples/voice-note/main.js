// Records a voice note as messengers send them, and plays it back. Any bundler, or an import map, serves the page.

import { createPlayer, startRecording } from 'timbrel/web';

const button = /** @type {HTMLButtonElement} */ (document.querySelector('button'));
const meter = /** @type {HTMLMeterElement} */ (document.querySelector('meter'));
const status = /** @type {HTMLElement} */ (document.querySelector('[role=status]'));
const download = /** @type {HTMLAnchorElement} */ (document.querySelector('a'));

/** @param {string} label */
async function clicked(label) {
  Object.assign(button, { textContent: label, disabled: false });
  await new Promise((resolve) => button.addEventListener('click', resolve, { once: true }));
  button.disabled = true;
}

async function recordNote() {
  const recorder = await startRecording({
    sampleRate: 16000,
    bitrate: 24_000,
    application: 'voip',
    framesPerPacket: 3,
    onLevel: (level) => {
      meter.value = level;
    },
  });
  await clicked('Stop');
  const note = await recorder.stop();
  URL.revokeObjectURL(download.href);
  Object.assign(download, { href: URL.createObjectURL(note), hidden: false });

  const player = await createPlayer(note, {
    onEnd() {
      status.textContent = `Played ${recorder.durationSeconds.toFixed(1)} s, which take ${note.size} bytes.`;
      void player.close();
    },
  });
  await player.play();
}

for (;;) {
  await clicked('Record');
  await recordNote().catch((error) => {
    status.textContent = error.message;
  });
}
