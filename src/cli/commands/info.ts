import { CodecError } from '../../../bindings/error.js';
import type { Link, TrackInfo } from '../../core/demuxer.js';
import { run as runTask } from '../../core/task.js';
import { OggSurvey, type OggTrackInfo } from '../../formats/ogg/survey.js';
import { Cursor } from '../../pipeline/cursor.js';
import { audioInfo, type LinkInfo, linkInfo } from '../../pipeline/info.js';
import type { Track } from '../../pipeline/track.js';
import { type Command, parseArguments, UsageError } from '../arguments.js';
import { named, openSource, withInput } from '../files.js';
import { overwrite } from '../overwrite-policy.js';
import { clockTime, print, printable } from '../terminal.js';

const usage = `Usage: timbrel info FILE [--json]

Prints the format, the length and the tags of a file, and each track of a file that has several. "-" is a pipe.`;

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

function words(name: string): string {
  return name.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
}

function exactTime(seconds: number): string {
  const milliseconds = Math.round(1000 * seconds);
  return `${clockTime(milliseconds / 1000)}.${String(milliseconds % 1000).padStart(3, '0')}`;
}

function toLines(rows: readonly (readonly [string, unknown])[]): string {
  return rows
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => printable(`${`${name}:`.padEnd(18)} ${value}`))
    .join('\n');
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
  return toLines([
    ['format', format],
    ['codec', codec],
    ['sample rate', `${sampleRate} Hz`],
    ['channels', channels],
    ['bits', bits],
    ['duration', `${exactTime(durationSeconds)} (${length} samples)`],
    ['bitrate', bitrate && `${Math.round(bitrate / 100) / 10} kbit/s`],
    ...Object.entries(link.details ?? {}).map(([name, value]) => [words(name), value] as const),
    ['vendor', link.metadata.vendor],
    ...link.metadata.tags,
    ...pictures.map(
      ({ type, mimeType, data }) => ['picture', `${mimeType}, type ${type}, ${data.length} bytes`] as const,
    ),
  ]);
}

function chapterText(links: readonly Link[]): string[] {
  const { chapters = [] } = links.length > 0 ? audioInfo(links, []) : {};
  const rows = chapters.map(({ startSeconds, title }) => [exactTime(startSeconds), title] as const);
  return rows.length > 0 ? [`chapters\n${toLines(rows)}`] : [];
}

function trackText(
  { link, kind, codec, serial, durationSeconds, fields, tags, ...facts }: OggTrackInfo,
  name: string,
): string {
  return `${name}\n${toLines([
    ['kind', kind],
    ['codec', codec],
    ['serial', serial],
    ...Object.entries(facts).map(
      ([fact, value]) => [words(fact), Array.isArray(value) ? value.join(':') : value] as const,
    ),
    ['duration', durationSeconds === undefined ? undefined : exactTime(durationSeconds)],
    ...Object.entries(fields ?? {}),
    ...Object.entries(tags ?? {}).flatMap(([tag, values]) =>
      [values].flat().map((value) => [tag, value] as const),
    ),
  ])}`;
}

interface Findings {
  readonly links: readonly Link[];
  readonly audioTracks: readonly TrackInfo[];
  /** All the streams of an Ogg file. */
  readonly tracks: readonly OggTrackInfo[];
  readonly warnings: readonly string[];
}

/** An Ogg file is also read through for its tracks, and needs no audio that can be decoded. */
async function examine(path: string): Promise<Findings> {
  const survey = new OggSurvey(await openSource(path));
  const warnings: string[] = [];
  let links: readonly Link[] = [];
  let audioTracks: readonly TrackInfo[] = [];
  try {
    try {
      await withInput({ path, source: survey.source }, async (file) => {
        links = await measuredLinks(file.track);
        audioTracks = file.tracks;
        warnings.push(...file.warnings);
      });
    } catch (error) {
      if (
        !(error instanceof CodecError && error.code === 'unsupported' && (await survey.tracks()).length > 0)
      )
        throw error;
    }
    return {
      links,
      audioTracks,
      tracks: await survey.tracks().catch((error) => Promise.reject(named(path, error))),
      warnings,
    };
  } finally {
    await survey.close();
  }
}

async function run(args: string[]): Promise<void> {
  const { values, positionals } = parseArguments(args, { json: { type: 'boolean' } });
  if (overwrite.policy) throw new UsageError(`info writes no file, so it has no --${overwrite.policy}.`);
  if (positionals.length !== 1) throw new UsageError('info takes one file.');
  const { links, audioTracks, tracks, warnings } = await examine(positionals[0]);
  if (values.json) {
    const info = links.length > 0 ? audioInfo(links, audioTracks) : undefined;
    const json = {
      ...(info ? toJson(info, links[0]) : { format: 'ogg' }),
      links: info?.links.map((link, i) => toJson(link, links[i])) ?? [],
      ...(tracks.length > 0 && { tracks }),
      warnings,
    };
    return print(JSON.stringify(json, null, 2).split('\n').map(printable).join('\n'));
  }
  const isChain = tracks.some(({ link }) => link > 0);
  const parts = [
    ...links.map((link, i) => (links.length > 1 ? `link ${i + 1} of ${links.length}\n` : '') + toText(link)),
    ...(tracks.length > links.length ? tracks : []).map((track, i) =>
      trackText(
        track,
        `track ${i + 1} of ${tracks.length}${isChain ? `, in link ${track.link + 1} of the file` : ''}`,
      ),
    ),
    ...(tracks.length === 0 && audioTracks.length > 1 ? audioTracks : []).map(
      ({ track, ...facts }) =>
        `audio track ${track}\n${toLines(Object.entries(facts).map(([name, value]) => [words(name), value]))}`,
    ),
    ...chapterText(links),
  ];
  return print(parts.join('\n\n'));
}

export const command: Command = { usage, run };
