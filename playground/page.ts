// The page's elements, and ways to fill them. All text goes in as text.

const byId = <T extends HTMLElement>(id: string) => document.getElementById(id) as T;

export const page = {
  file: byId<HTMLInputElement>('file'),
  record: byId('record'),
  level: byId<HTMLMeterElement>('level'),
  sample: byId('sample'),
  codec: byId<HTMLSelectElement>('codec'),
  bitrate: byId<HTMLSelectElement>('bitrate'),
  status: byId('status'),
  error: byId('error'),
  result: byId('result'),
  play: byId('play'),
  sides: [byId('before'), byId('after')],
  views: [byId<HTMLCanvasElement>('before-view'), byId<HTMLCanvasElement>('after-view')],
  position: byId<HTMLInputElement>('position'),
  download: byId<HTMLAnchorElement>('download'),
  figures: byId('figures'),
  tags: byId('tags'),
  film: byId('film'),
  screen: byId<HTMLCanvasElement>('screen'),
  filmPlay: byId('film-play'),
  filmPosition: byId<HTMLInputElement>('film-position'),
  filmFigures: byId('film-figures'),
  benchmark: byId('benchmark'),
  speeds: byId('speeds'),
  speedRows: byId('speed-rows'),
};

export function element(name: string, ...children: (string | Node)[]): HTMLElement {
  const made = document.createElement(name);
  made.append(...children);
  return made;
}

export function fillList(
  list: HTMLElement,
  entries: Readonly<Record<string, string | readonly string[]>>,
): void {
  list.replaceChildren();
  for (const [name, value] of Object.entries(entries))
    list.append(element('div', element('dt', name), element('dd', [value].flat().join('\n'))));
}

export function showPicture(canvas: HTMLCanvasElement, picture: ImageBitmap): void {
  Object.assign(canvas, { width: picture.width, height: picture.height });
  canvas.getContext('2d')?.drawImage(picture, 0, 0);
  picture.close();
}

/** Wraps a handler, so that its failure is shown. */
export function guarded<Args extends unknown[]>(
  action: (...args: Args) => Promise<void>,
): (...args: Args) => void {
  return (...args) => {
    page.error.textContent = '';
    action(...args).catch((error: Error) => {
      if (error.name === 'AbortError') return;
      page.status.textContent = '';
      page.error.textContent = error.message;
    });
  };
}
