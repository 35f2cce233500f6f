// The controls of the video.

import { Cinema } from './cinema.js';
import { fillList, guarded, page } from './page.js';

let current: Cinema | undefined;

export async function closeVideo(): Promise<void> {
  const closing = current;
  current = undefined;
  page.film.hidden = true;
  await closing?.close();
}

/** Returns whether the file has video. */
export async function showVideo(file: File): Promise<boolean> {
  const cinema = await Cinema.open(file, page.screen);
  if (!cinema) return false;
  void closeVideo();
  current = cinema;
  const { width, height, frameRate, length, tags } = cinema.video.info;
  fillList(page.filmFigures, {
    ...tags,
    Picture: `${width} by ${height}`,
    Frames: `${length}, at ${Math.round((100 * frameRate[0]) / frameRate[1]) / 100} a second`,
    Sound: cinema.hasSound ? 'yes' : 'none that can be played',
  });
  page.filmPosition.max = String(cinema.durationSeconds);
  page.film.hidden = false;
  const tick = () => {
    page.filmPosition.valueAsNumber = cinema.positionSeconds;
    // A status is read out whenever it is set.
    for (const [element, text] of [
      [page.filmPlay, cinema.playing ? 'Pause' : 'Play'],
      [page.status, [`${file.name}, a video.`, ...cinema.video.warnings].join(' ')],
    ] as const)
      if (element.textContent !== text) element.textContent = text;
  };
  guarded(() => cinema.run(tick))();
  return true;
}

page.filmPlay.onclick = guarded(async () => (current?.playing ? current.pause() : current?.play()));
page.filmPosition.oninput = guarded(async () => current?.seek(page.filmPosition.valueAsNumber));
