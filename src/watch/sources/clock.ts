export interface Clock {
  /** Milliseconds that never run backwards. */
  now(): number;
  /** Calls back once, not earlier than asked. Returns how to cancel that. */
  after(milliseconds: number, callback: () => void): () => void;
}

export const systemClock: Clock = {
  now: () => performance.now(),
  after(milliseconds, callback) {
    // Node rounds a timer's start down to the millisecond.
    const timer = setTimeout(callback, Math.max(Math.ceil(milliseconds), 0) + 1);
    return () => clearTimeout(timer);
  },
};
