// Runs in the host, with nothing but what all hosts have. A subject turns settings and input into a
// function that does the work once.

/** @type {(() => unknown)[]} */
const prepared = [];

/**
 * @param {string} subject
 * @param {string} name
 * @param {object} settings
 * @param {string} base64
 */
export async function call(subject, name, settings, base64) {
  const input = Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
  return (await import(`./${subject}.mjs`))[name](settings, input);
}

/** @param {Parameters<typeof call>} args */
export async function prepare(...args) {
  return prepared.push(await call(...args)) - 1;
}

/** @param {number} id */
export async function run(id) {
  const start = performance.now();
  await prepared[id]();
  return performance.now() - start;
}
