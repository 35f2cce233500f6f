// What any input has to give.

/** How many attempts there were, and how many were refused. If nearly all are, the damage does not get far. */
export const counts = { attempts: 0, refusals: 0 };

/** Nothing, if the input is refused in the proper way. */
function refusal(error) {
  if (error?.name !== 'CodecError' || error.code === 'internal') throw error;
  // A fault must not hide behind a proper error.
  if (error.cause instanceof Error) refusal(error.cause);
  else counts.refusals++;
}

/** `action` may be asynchronous. */
export function attempt(action) {
  counts.attempts++;
  try {
    const result = action();
    return result instanceof Promise ? result.catch(refusal) : result;
  } catch (error) {
    return refusal(error);
  }
}

export function insist(holds, complaint) {
  if (!holds) throw new Error(complaint);
}

export function insistFinite(samples = []) {
  let total = 0;
  for (let i = 0; i < samples.length; i++) total += samples[i];
  insist(Number.isFinite(total), 'A sample is no finite number.');
}

/** Passes what `make` gives to `use`, unless that is refused, and then frees it. */
export function withObject(make, use) {
  const object = attempt(make);
  try {
    if (object) use(object);
  } finally {
    object?.dispose();
  }
}
