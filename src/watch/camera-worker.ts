import { CameraError } from '../camera/camera-error.js';
import type { Camera } from '../camera/camera.js';
import type { Policies } from '../profile/profile.js';
import { CameraHandle } from './camera-handle.js';
import type { Effect, Event, Job, Notice, Result, Trigger } from './policy/messages.js';
import { next } from './policy/next.js';
import { initialState, type LastGood, NEVER, type Review, type State } from './policy/state.js';
import type { Clock } from './sources/clock.js';
import { watchTraffic } from './sources/usb-traffic.js';

/** udev grants a new node's permissions within moments; only a longer wait is worth a word. */
const PERMISSION_PATIENCE_MS = 3000;

export interface Claim {
  /** Why the camera must be left to another process for now, if it must. */
  objection(): Review['objection'];
  make(policies: Policies, controls: readonly string[]): void;
  release(): void;
}

/** What a worker needs of the daemon, for its one camera. */
export interface WorkerHost {
  readonly clock: Clock;
  readonly claim: Claim;
  review(): Omit<Review, 'objection'>;
  remember(lastGood: LastGood | undefined): void;
  log(notice: Notice): void;
  /** The state's phase or health has changed. */
  changed(): void;
}

/** Feeds the policy with one camera's events, and performs its effects. It decides nothing. */
export class CameraWorker {
  state: State;
  readonly #handle: CameraHandle;
  #job = Promise.resolve();
  #cancelTimer: (() => void) | undefined;
  #stopTraffic: (() => void) | undefined;
  #isStopped = false;

  constructor(
    readonly camera: Camera,
    private readonly host: WorkerHost,
    isNew = false,
  ) {
    const now = host.clock.now();
    const connectedMs = isNew ? 0 : (camera.usbActivity?.()?.connectedMs ?? NEVER);
    this.#handle = new CameraHandle(camera);
    this.state = initialState(
      {
        isUvc: camera.identity.driver === 'uvcvideo' && !camera.described,
        connectedAt: now - connectedMs,
      },
      isNew && camera.fault ? now + PERMISSION_PATIENCE_MS : undefined,
    );
  }

  tell(trigger: Trigger): void {
    this.#dispatch(trigger);
  }

  /** Resolves once there is nothing to do for the moment. */
  async idle(): Promise<void> {
    while (this.state.isBusy && !this.#isStopped) await this.#job;
  }

  /** Resolves once the camera is closed, which a transfer in flight can hold up. */
  async stop(): Promise<void> {
    this.#isStopped = true;
    this.#cancelTimer?.();
    this.#stopTraffic?.();
    this.host.claim.release();
    await this.#job;
    await this.#handle.close();
  }

  #dispatch(event: Event): void {
    if (this.#isStopped) return;
    const before = this.state;
    const { state, effects } = next(before, event, this.host.clock.now());
    this.state = state;
    for (const effect of effects) this.#perform(effect);
    if (state.phase !== before.phase || state.health.kind !== before.health.kind)
      this.host.changed();
  }

  #perform(effect: Effect): void {
    const { host } = this;
    switch (effect.do) {
      case 'log':
        host.log(effect.notice);
        break;
      case 'remember':
        host.remember(effect.lastGood);
        break;
      case 'claim':
        host.claim.make(effect.policies, effect.controls);
        break;
      case 'release':
        host.claim.release();
        break;
      case 'sleep':
        this.#sleep(effect.until, effect.listens);
        break;
      default:
        this.#job = this.#run(effect).then((result) => this.#dispatch(result));
    }
  }

  #sleep(until: number, listens: boolean): void {
    const { clock } = this.host;
    this.#cancelTimer?.();
    this.#cancelTimer =
      until === NEVER
        ? undefined
        : clock.after(until - clock.now(), () => this.tell({ type: 'timer' }));
    if (listens) this.#handle.whenSignalled(() => this.tell({ type: 'signalled' }));
    if (this.state.handle.kind === 'closed' && 'offer' in this.state.phase)
      this.#stopTraffic ??= watchTraffic(this.camera, clock, (rate) =>
        this.tell({ type: 'traffic', rate }),
      );
  }

  #review(): Review {
    const review = this.host.review();
    return {
      ...review,
      objection: review.profiles.length > 0 ? this.host.claim.objection() : undefined,
    };
  }

  async #run(job: Job): Promise<Result> {
    if (job.do === 'review') return { type: 'reviewed', review: this.#review() };
    // Our own transfers are counted too.
    this.#stopTraffic?.();
    this.#stopTraffic = undefined;
    try {
      const result = await this.#handle.run(job);
      return result.type === 'checked' ? { ...result, review: this.#review() } : result;
    } catch (caught) {
      if (!(caught instanceof CameraError)) throw caught;
      await this.#handle.close();
      return { type: 'failed', job, kind: caught.kind, message: caught.message };
    }
  }
}
