/** A `Float32Array` for each channel, all of one length. */
export type Planes = Float32Array<ArrayBuffer>[];

export function newPlanes(channels: number, frames: number): Planes {
  return Array.from({ length: channels }, () => new Float32Array(frames));
}

export function slicePlanes<Plane extends Float32Array>(
  planes: readonly Plane[],
  start: number,
  end?: number,
): Plane[] {
  return planes.map((plane) => plane.subarray(start, end) as Plane);
}

export function joinPlanes(parts: readonly (readonly Float32Array[])[], channels: number): Planes {
  const whole = newPlanes(
    channels,
    parts.reduce((sum, part) => sum + part[0].length, 0),
  );
  let at = 0;
  for (const part of parts) {
    for (let channel = 0; channel < channels; channel++) whole[channel].set(part[channel], at);
    at += part[0].length;
  }
  return whole;
}

/** The frames in a piece of work: enough to make calls rare, few enough to stay in the cache. */
export function chunkFrames(channels: number): number {
  return Math.max(Math.floor(32768 / channels), 256);
}

export function inChunks<Plane extends Float32Array>(planes: readonly Plane[]): Plane[][] {
  const frames = chunkFrames(planes.length);
  return Array.from({ length: Math.ceil(planes[0].length / frames) }, (_, i) =>
    slicePlanes(planes, i * frames, (i + 1) * frames),
  );
}
