import { run as runTask } from '../../containers/task.js';
import { Cursor } from '../../files/cursor.js';
import { audioInfo, type LinkInfo, linkInfo } from '../../files/info.js';
import type { Link, Track } from '../../files/track.js';
import { type Command, parseArguments, UsageError } from '../arguments.js';
import { withInput } from '../files.js';
import { clockTime, print, printable } from '../terminal.js';

const usage = `Usage: timbrel info FILE [--json]

Prints the format, the length and the tags of an audio file. "-" is a pipe.`;

/** A stream is read to its end, for its length and for tags that come late. */
async function measuredLinks(track: Track): Promise<readonly Link[]> {
  if (track.seekable && track.links.every(({ length }) => length !== undefined)) return track.links;
  const cursor = new Cursor(track);
  const lengths = new Map<Link, number>();
  for (let chunk = await runTask(cursor.read()); chunk; chunk = await runTask(cursor.read())) {
    lengths.set(chunk.link, (lengths.get(chunk.link) ?? 0) + chunk.planes[0].length);
  }
  return track.links.map((link) => ({ ...link, length: lengths.get(link) ?? 0 }));
}

function toJson(info: LinkInfo, { details, metadata }: Link): object {
  const pictures = info.pictures.map(({ data, ...rest }) => ({ ...rest, bytes: data.length }));
  return { ...info, ...details, vendor: metadata.vendor, pictures };
}

function toText(link: Link): string {
  const {
    format,
    codec,
    sampleRate,
    channels,
    bits,
    bitrate,
    length,
    durationSeconds = 0,
    pictures,
  } = linkInfo(link);
  const milliseconds = Math.round(1000 * durationSeconds);
  const words = (name: string) => name.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
  const rows: (readonly [string, unknown])[] = [
    ['format', format],
    ['codec', codec],
    ['sample rate', `${sampleRate} Hz`],
    ['channels', channels],
    ['bits', bits],
    [
      'duration',
      `${clockTime(milliseconds / 1000)}.${String(milliseconds % 1000).padStart(3, '0')} (${length} samples)`,
    ],
    ['bitrate', bitrate && `${Math.round(bitrate / 100) / 10} kbit/s`],
    ...Object.entries(link.details ?? {}).map(([name, value]) => [words(name), value] as const),
    ['vendor', link.metadata.vendor],
    ...link.metadata.tags,
    ...pictures.map(
      ({ type, mimeType, data }) => ['picture', `${mimeType}, type ${type}, ${data.length} bytes`] as const,
    ),
  ];
  const lines = rows
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => `${`${name}:`.padEnd(18)} ${value}`);
  return lines.map(printable).join('\n');
}

async function run(args: string[]): Promise<void> {
  const { values, positionals } = parseArguments(args, { json: { type: 'boolean' } });
  if (positionals.length !== 1) throw new UsageError('info takes one file.');
  await withInput({ path: positionals[0] }, async ({ track, warnings }) => {
    const links = await measuredLinks(track);
    if (values.json) {
      const info = audioInfo(links);
      const json = {
        ...toJson(info, links[0]),
        links: info.links.map((link, i) => toJson(link, links[i])),
        warnings,
      };
      return print(JSON.stringify(json, null, 2).split('\n').map(printable).join('\n'));
    }
    return print(
      links
        .map((link, i) => (links.length > 1 ? `link ${i + 1} of ${links.length}\n` : '') + toText(link))
        .join('\n\n'),
    );
  });
}

export const command: Command = { usage, run };
