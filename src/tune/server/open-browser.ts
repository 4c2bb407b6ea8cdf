import { spawn } from 'node:child_process';

/** Over SSH the browser is on the other machine, unless a display or a browser was passed along. */
export function isRemote(
  { SSH_CONNECTION, DISPLAY, WAYLAND_DISPLAY, BROWSER } = process.env,
): boolean {
  return Boolean(SSH_CONNECTION) && ![DISPLAY, WAYLAND_DISPLAY, BROWSER].some(Boolean);
}

/** Calls back if it is known to have failed. The browser outlives us. */
export function openBrowser(url: string, onFailure: () => void): void {
  const opener = process.platform === 'darwin' ? 'open' : 'xdg-open';
  spawn(opener, [url], { stdio: 'ignore', detached: true })
    .on('error', onFailure)
    .on('exit', (status) => status !== 0 && onFailure())
    .unref();
}
