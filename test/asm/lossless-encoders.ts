// The kernels of the FLAC encoder whose errors would only make files larger, or that have two forms.

import { PREDICTOR_BYTES, Predictor } from '../../asm/flac/encoder/predictor';
import { Ints } from '../../asm/memory/views';

export { autocorrelate as autocorrelateWindowed } from '../../asm/flac/encoder/autocorrelation';
export { bestFixedOrder, fixedErrors } from '../../asm/flac/encoder/predictor';

const predictor = changetype<Predictor>(memory.data(PREDICTOR_BYTES, 16));

export function findFlacResidual(
  coefficients: Ints,
  order: i32,
  shift: i32,
  samples: Ints,
  size: i32,
  peak: i32,
  residual: Ints,
): void {
  predictor.order = order;
  predictor.shift = shift;
  predictor.coefficients.copy(coefficients, order);
  predictor.findResidual(samples, size, peak, residual);
}
