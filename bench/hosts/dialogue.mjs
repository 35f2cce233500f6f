import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';

/**
 * A program that answers each line of input with one line of output, and ends with its input.
 * @param {string} command
 * @param {string[]} args
 * @param {import('node:child_process').SpawnOptions} [options]
 */
export function startDialogue(command, args, options) {
  const child = spawn(command, args, { ...options, stdio: ['pipe', 'pipe', 'inherit'] });
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  // A program that died shows as a missing answer.
  child.stdin.on('error', () => {});
  return {
    /** @param {string} line */
    async ask(line) {
      child.stdin.write(`${line}\n`);
      const { done, value } = await lines.next();
      if (done) throw new Error(`${command} ended without an answer`);
      return value;
    },
    close: () => void child.stdin.end(),
  };
}
