import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { onTestFinished } from 'vitest';
import { WEBCAM } from '../support/cameras.js';
import { cleanEnvironment, PROGRAM } from '../support/cli.js';
import { tempFolder } from '../support/folders.js';
import { Client } from './client.js';

/** Starts the built `tune` in a new folder that holds `files`, until the running test ends. */
export async function startTune(args, { files, device = WEBCAM, env, open = false } = {}) {
  const folder = tempFolder(files);
  const options = ['--device', device, ...(open ? [] : ['--no-open'])];
  const child = spawn(process.execPath, [PROGRAM, 'tune', ...options, ...args], {
    cwd: folder,
    env: cleanEnvironment({ CAMPROFILE_RUNTIME_DIR: folder, ...env }),
  });
  const ended = once(child, 'close').then(([status]) => status);
  let stderr = '';
  child.stderr.on('data', (text) => (stderr += text));
  const stop = (signal = 'SIGINT') => (child.kill(signal), ended);
  onTestFinished(() => stop('SIGKILL'));
  const [firstLine] = await Promise.race([
    once(createInterface(child.stdout), 'line'),
    ended.then(() => Promise.reject(new Error(`tune ended: ${stderr}`))),
  ]);
  return Object.assign(
    new Client(args.includes('--json') ? JSON.parse(firstLine).url : firstLine),
    {
      firstLine,
      folder,
      stop,
      stderr: () => stderr,
      path: (name = 'desk.yaml') => join(folder, name),
      read: (name = 'desk.yaml') => readFileSync(join(folder, name), 'utf8'),
    },
  );
}

/** Starts it on desk.yaml with this content. */
export const tuneProfile = (content, { files, ...options } = {}) =>
  startTune(['desk.yaml'], { ...options, files: { ...files, 'desk.yaml': content } });
