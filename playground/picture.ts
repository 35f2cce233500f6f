// Draws a waveform above a spectrogram.

import FFT from 'fft.js';

const [WIDTH, WAVE_HEIGHT, BINS] = [800, 110, 256];
const RANGE_DB = 100;
const SHADES = ['#0d0b1e', '#3b1370', '#a02f78', '#f1703c', '#fcf6b0'];

type Context = OffscreenCanvasRenderingContext2D;

function drawWaveform(context: Context, planes: readonly Float32Array[]): void {
  const step = planes[0].length / WIDTH;
  context.fillStyle = '#b9a6ff';
  for (let x = 0; x < WIDTH; x++) {
    let [low, high] = [0, 0];
    for (const plane of planes) {
      for (const sample of plane.subarray(x * step, (x + 1) * step + 1)) {
        low = Math.min(low, sample);
        high = Math.max(high, sample);
      }
    }
    context.fillRect(x, ((1 - high) * WAVE_HEIGHT) / 2, 1, Math.max(((high - low) * WAVE_HEIGHT) / 2, 1));
  }
}

/** 256 colours, from quiet to loud. */
function palette(): Uint32Array {
  const context = new OffscreenCanvas(256, 1).getContext('2d') as Context;
  const gradient = context.createLinearGradient(0, 0, 256, 0);
  for (const [i, shade] of SHADES.entries()) gradient.addColorStop(i / (SHADES.length - 1), shade);
  context.fillStyle = gradient;
  context.fillRect(0, 0, 256, 1);
  return new Uint32Array(context.getImageData(0, 0, 256, 1).data.buffer);
}

function drawSpectrogram(context: Context, planes: readonly Float32Array[]): void {
  const fft = new FFT(2 * BINS);
  const spectrum: number[] = fft.createComplexArray();
  const window = Float32Array.from(
    { length: 2 * BINS },
    (_, i) => Math.sin((Math.PI * i) / (2 * BINS)) ** 4 / BINS,
  );
  const image = new ImageData(WIDTH, BINS);
  const [pixels, colours] = [new Uint32Array(image.data.buffer), palette()];
  for (let x = 0; x < WIDTH; x++) {
    const start = Math.floor((x * planes[0].length) / WIDTH) - BINS;
    const power = new Float32Array(BINS);
    for (const plane of planes) {
      fft.realTransform(
        spectrum,
        window.map((weight, i) => weight * (plane[start + i] ?? 0)),
      );
      for (let bin = 0; bin < BINS; bin++) power[bin] += spectrum[2 * bin] ** 2 + spectrum[2 * bin + 1] ** 2;
    }
    for (let bin = 0; bin < BINS; bin++) {
      const share = 1.15 + (10 * Math.log10(power[bin] / planes.length)) / RANGE_DB;
      pixels[(BINS - 1 - bin) * WIDTH + x] = colours[Math.round(255 * Math.min(Math.max(share, 0), 1))];
    }
  }
  context.putImageData(image, 0, WAVE_HEIGHT);
}

export function pictureOf(planes: readonly Float32Array[], sampleRate: number): ImageBitmap {
  const canvas = new OffscreenCanvas(WIDTH, WAVE_HEIGHT + BINS);
  const context = canvas.getContext('2d') as Context;
  context.fillStyle = '#1c1933';
  context.fillRect(0, 0, WIDTH, WAVE_HEIGHT);
  drawWaveform(context, planes);
  drawSpectrogram(context, planes);
  Object.assign(context, {
    fillStyle: 'white',
    font: '17px sans-serif',
    textBaseline: 'middle',
    shadowColor: 'black',
    shadowBlur: 4,
  });
  for (let hz = 5000; hz < 0.48 * sampleRate; hz += 5000)
    context.fillText(`${hz / 1000} kHz`, 6, WAVE_HEIGHT + BINS * (1 - (2 * hz) / sampleRate));
  return canvas.transferToImageBitmap();
}
