import { CodecError, messageOf } from '../../bindings/error.js';

const REASONS: Readonly<Record<string, string>> = {
  NotAllowedError: 'The page may not use the microphone. Allow it in the settings of the site.',
  NotFoundError: 'There is no microphone.',
  NotReadableError: 'The microphone is in use by another program, or has failed.',
  OverconstrainedError: 'No microphone has the settings that were asked for.',
};

export async function openMicrophone(
  channels: number,
  constraints: MediaTrackConstraints = {},
): Promise<MediaStream> {
  try {
    return await navigator.mediaDevices.getUserMedia({ audio: { channelCount: channels, ...constraints } });
  } catch (cause) {
    throw new CodecError(
      'io',
      REASONS[(cause as Error).name] ?? `The microphone did not open: ${messageOf(cause)}`,
      { cause },
    );
  }
}
