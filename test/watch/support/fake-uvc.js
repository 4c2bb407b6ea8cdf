// A USB camera behind uvcvideo, as a Camera: firmware that can forget, and a driver that caches.
import { CameraError } from '../../../src/camera/camera-error.js';
import { likelyId } from '../../../src/control/names.js';

export const [BRIGHTNESS, GAIN, MODE, EXPOSURE] = [0x980900, 0x980913, 0x9a0901, 0x9a0902];
export const FOCUS = 0x9a090a;
const MANUAL = 1n;

function control(id, name, label, [min, max, initial], more) {
  const limits = { min, max, step: 1n };
  // prettier-ignore
  return { id, name, label, heading: '', origin: 'driver', type: 'int', flags: [], dims: [], limits, default: initial, ...more };
}

// prettier-ignore
const CONTROLS = new Map([
  control(BRIGHTNESS, 'brightness', 'Brightness', [0n, 255n, 128n]),
  control(GAIN, 'gain', 'Gain', [0n, 255n, 0n]),
  control(MODE, 'auto_exposure', 'Auto Exposure', [0n, 3n, 3n], { type: 'menu', menu: [{ index: 1, label: 'Manual Mode' }, { index: 3, label: 'Aperture Priority Mode' }] }),
  control(EXPOSURE, 'exposure_time_absolute', 'Exposure Time, Absolute', [3n, 2047n, 250n]),
  control(FOCUS, 'focus_absolute', 'Focus, Absolute', [0n, 250n, 0n]),
].map((each) => [each.id, each]));
const UNCACHED = [EXPOSURE, FOCUS];
const INACTIVE_EXPOSURE = { ...CONTROLS.get(EXPOSURE), flags: ['inactive'] };
const defaults = () => new Map([...CONTROLS].map(([id, each]) => [id, each.default]));

export class FakeUvc {
  path = '/dev/video0';
  described = false;
  firmware = '0100';
  identity = { driver: 'uvcvideo', usb: '046d:0892', serial: '', port: '1-1', kind: 'capture' };
  /** What the sensor holds, and what the driver believes. */
  sensor = defaults();
  #cache = defaults();
  #observers = new Set();
  isStreaming = false;
  isGone = false;
  isAsleep = false;
  handles = 0;
  transfers = 0;
  /** Ids that it lacks, and ids whose writes raise no event. */
  lacks = [];
  eventless = [];
  /** The calls of our sessions, by name. `before` may throw, or act as another program. */
  calls = [];
  before = () => undefined;
  /** Is told of each value that we send. */
  sent = () => undefined;

  usbActivity() {
    if (this.isStreaming) this.transfers += 100;
    return { transfers: this.transfers, isAsleep: this.isAsleep, connectedMs: 60_000 };
  }

  forget() {
    this.sensor = defaults();
  }

  unplug() {
    this.isGone = true;
    for (const observer of this.#observers) observer.wake?.();
  }

  /** Another program's write. False if the camera refused it. */
  set(id, value, writer) {
    if (id === EXPOSURE && (this.#cache.get(MODE) !== MANUAL || this.sensor.get(MODE) !== MANUAL))
      return false;
    this.transfers++;
    this.sensor.set(id, value);
    this.#cache.set(id, value);
    for (const observer of this.#observers) {
      const isTold = observer.session !== writer && !this.eventless.includes(id);
      if (isTold && observer.ids.includes(id)) observer.changed.add(id);
      // The change of the exposure's flags comes back to the writer too, and merges with a later event.
      observer.hasFlags ||= id === MODE;
      observer.hasEvents ||= observer.changed.size > 0 || id === MODE;
      if (observer.hasEvents) observer.wake?.();
    }
    return true;
  }

  #describe(id) {
    if (this.lacks.includes(id)) return undefined;
    return id === EXPOSURE && this.#cache.get(MODE) !== MANUAL
      ? INACTIVE_EXPOSURE
      : CONTROLS.get(id);
  }

  #call(name, argument) {
    this.calls.push(name);
    if (this.isGone) throw new CameraError('gone');
    this.before(name, argument);
  }

  #observe(session, ids) {
    const state = { session, ids, changed: new Set(), hasEvents: false };
    this.#observers.add(state);
    return {
      ids,
      look: async () => {
        this.#call('look');
        const { changed, hasEvents, hasFlags } = state;
        if (hasFlags) changed.delete(EXPOSURE);
        Object.assign(state, { changed: new Set(), hasEvents: false, hasFlags: false });
        return { isStreaming: this.isStreaming, changed: [...changed], hasEvents };
      },
      wait: () => new Promise((resolve) => (state.hasEvents ? resolve() : (state.wake = resolve))),
      interrupt: () => state.wake?.(),
      missedStream: async () => false,
      close: async () => void this.#observers.delete(state),
    };
  }

  async open() {
    this.#call('open');
    this.handles++;
    const method = (name, perform) => async (argument) => (
      this.#call(name, argument),
      perform(argument)
    );
    const session = {
      standardFirst: true,
      certainId: likelyId,
      enumerate: method('enumerate', () =>
        [...CONTROLS.keys()].flatMap((id) => this.#describe(id) ?? []),
      ),
      query: method('query', (id) => this.#describe(id)),
      read: method('read', (controls) => {
        this.transfers++;
        return new Map(
          controls.map(({ id }) => [
            id,
            (UNCACHED.includes(id) ? this.sensor : this.#cache).get(id),
          ]),
        );
      }),
      write: method('write', (changes) => {
        for (const { control, value } of changes) {
          this.sent(control.id, value);
          if (!this.set(control.id, value, session)) throw new CameraError('wrong-state');
        }
      }),
      isStreaming: method('look', () => this.isStreaming),
      observe: method('observe', (ids) => this.#observe(session, ids)),
      close: async () => void this.handles--,
    };
    return session;
  }
}
