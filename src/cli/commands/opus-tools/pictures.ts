// The --picture option of opusenc.

import type { Picture } from '../../../core/metadata.js';
import { encodeText } from '../../../core/text.js';
import { checkPictures, isIcon, sniffImage } from '../../../metadata/picture.js';
import { readPictureFile } from '../../../node/picture-file.js';
import { UsageError } from '../../arguments.js';

export const PICTURE_HELP = `--picture takes the name of a JPEG, PNG or GIF file, or five parts, of which the first four may be empty:

  [TYPE]|[MEDIA-TYPE]|[DESCRIPTION]|[WIDTHxHEIGHTxDEPTH[/COLORS]]|FILENAME

The media type and the size are read from the file, and are needed only for other kinds of image. With the media
type -->, FILENAME is a URL, which is stored and not fetched. A file holds only one picture each of types 1 and 2.

   0 other            6 media            12 lyricist            18 illustration
   1 32x32 PNG icon   7 lead artist      13 recording location  19 artist's logo
   2 other icon       8 artist           14 during recording    20 publisher's logo
   3 front (default)  9 conductor        15 during performance
   4 back cover      10 band             16 screen capture
   5 leaflet page    11 composer         17 a bright fish`;

function parsePicture(text: string): Picture {
  // A file's name may have a "|" in it too.
  const parts = /^(\d*)\|([^|]*)\|([^|]*)\|([^|]*)\|(.*)$/s.exec(text)?.slice(1) ?? ['', '', '', '', text];
  const [type, mimeType, description, size, name] = parts;
  if (Number(type) > 20)
    throw new UsageError(`A picture's type is from 0 to 20, not ${type}. --help-picture lists them.`);
  const data = mimeType === '-->' ? encodeText(name) : readPictureFile(name);
  const image = sniffImage(data);
  if (!image && !mimeType)
    throw new Error(
      `${name} is no JPEG, PNG or GIF file. For another kind, give its media type: see --help-picture.`,
    );
  const [width, height, depth, colors] = (/^(\d{1,9})x(\d{1,9})x(\d{1,9})(?:\/(\d{1,9}))?$/.exec(size) ?? [])
    .slice(1)
    .map((digits) => Number(digits ?? 0));
  const [picture] = checkPictures([
    {
      type: Number(type || 3),
      mimeType: image?.mimeType ?? mimeType,
      description,
      data,
      width,
      height,
      depth,
      colors,
    },
  ]);
  if (picture.type === 1 && !isIcon(picture))
    throw new Error(`A picture of type 1 must be a PNG of 32x32 pixels, which ${name} is not.`);
  return picture;
}

/** Parses one, and checks it against those before it. */
export function addPicture(pictures: Picture[], text: string): Picture {
  const picture = parsePicture(text);
  if ([1, 2].includes(picture.type) && pictures.some(({ type }) => type === picture.type))
    throw new UsageError(`A file holds only one picture of type ${picture.type}.`);
  pictures.push(picture);
  return picture;
}
