const turn = () => new Promise(setImmediate);

/** Time that passes only when it is told to. A timer fires no sooner than `coarseness` after it is set. */
export class FakeClock {
  #time = 0;
  timers = [];

  constructor(coarseness = 0) {
    this.coarseness = coarseness;
  }

  now() {
    return this.#time;
  }

  after(milliseconds, callback) {
    const timer = { at: this.#time + Math.max(milliseconds, this.coarseness, 1), callback };
    const later = this.timers.findIndex(({ at }) => at > timer.at);
    this.timers.splice(later < 0 ? this.timers.length : later, 0, timer);
    return () => void (this.timers = this.timers.filter((each) => each !== timer));
  }

  async advance(milliseconds) {
    const end = this.#time + milliseconds;
    for (await turn(); this.timers[0]?.at <= end; await turn()) {
      const { at, callback } = this.timers.shift();
      this.#time = at;
      callback();
    }
    this.#time = end;
  }
}
