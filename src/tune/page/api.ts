import { useEffect, useState } from 'preact/hooks';

const token = new URLSearchParams(location.search).get('token') ?? '';

export function address(path: string, query: Record<string, string> = {}): string {
  return `${path}?${new URLSearchParams({ ...query, token }).toString()}`;
}

/** Rejects unless the server took the request. */
export async function request(url: string, options: RequestInit): Promise<Response> {
  const response = await fetch(url, options);
  if (!response.ok) throw new Error(await response.text());
  return response;
}

const RETRY_MS = 1000;

/**
 * Runs `step` over and over while the page can be seen and `isOn` holds, with a pause after each step
 * that returns false or fails. A hidden page asks for nothing, so the camera stops streaming.
 */
export function useLoop(
  isOn: boolean,
  step: (signal: AbortSignal) => Promise<boolean>,
  onFailure: () => void,
  restartKey?: unknown,
): void {
  const [isVisible, setVisible] = useState(!document.hidden);
  useEffect(() => {
    const update = (): void => setVisible(!document.hidden);
    document.addEventListener('visibilitychange', update);
    return () => document.removeEventListener('visibilitychange', update);
  }, []);
  useEffect(() => {
    const controller = new AbortController();
    const { signal } = controller;
    const failed = (): boolean => {
      if (!signal.aborted) onFailure();
      return false;
    };
    async function loop(): Promise<void> {
      while (isOn && isVisible && !signal.aborted) {
        if (!(await step(signal).catch(failed)))
          await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
      }
    }
    void loop();
    return () => controller.abort();
  }, [isOn, isVisible, restartKey]);
}
