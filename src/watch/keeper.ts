import { CameraError, type FaultKind } from '../camera/camera-error.js';
import type { Camera } from '../camera/camera.js';
import { chosenScene } from '../runtime-state/chosen-scene.js';
import type { Profile } from '../profile/profile.js';
import { nameOf } from '../reconcile/outcome.js';
import type { CameraRun } from '../operations/run.js';
import { type Diagnostic, error } from '../support/diagnostic.js';
import { Custody } from './custody.js';
import { Enforcer, type Goal, goalOf } from './enforcer.js';
import { entryOf, type Log } from './log.js';
import type { OpenCounter } from './node-monitor.js';
import { FORCING, type Reason } from './reason.js';
import { Vigil } from './vigil.js';

/** `review`: the goal may have changed. `probe`: the stream may have. */
type Trigger = Reason | 'review' | 'probe';

/** Retries double from the first pause to the longest, and end so that a dead control is left in peace. */
const RETRY = { firstMs: 250, longestMs: 30_000, most: 12 };
const RETRIED: readonly (FaultKind | undefined)[] = ['transient', 'timeout', 'busy', 'wrong-state'];
/** A process that is killed drops its claim without a word, so we look this often. */
const STANDBY_MS = 1000;

export interface KeeperHost {
  readonly log: Log;
  /** Where the profiles are, for `scene` to find. */
  readonly places: readonly string[];
  profilesFor(camera: Camera): readonly Profile[];
  /** A pass has ended. */
  passed(): void;
}

/** Looks after one camera. An event only queues it; each pass reads the state afresh, one at a time. */
export class Keeper {
  readonly #triggers = new Set<Trigger>();
  /** Reasons to write that no pass has yet honoured. */
  readonly #owed = new Set<Reason>();
  readonly #timers = new Map<Trigger, NodeJS.Timeout>();
  readonly #vigil: Vigil;
  readonly #custody: Custody;
  #enforcer: Enforcer;
  #running: Promise<void> | undefined;
  #retries = 0;
  #fault: Diagnostic | undefined;
  #isStopped = false;

  constructor(
    readonly camera: Camera,
    counter: OpenCounter | undefined,
    private readonly host: KeeperHost,
    lastGood?: readonly Profile[],
  ) {
    this.#vigil = new Vigil(camera, counter, {
      touched: () => void this.queue('drift'),
      due: () => void this.queue('probe'),
    });
    this.#custody = new Custody(camera);
    this.#enforcer = this.#newEnforcer(lastGood);
  }

  get lastGood(): readonly Profile[] | undefined {
    return this.#enforcer.goal?.profiles;
  }

  /** Where the camera stands, if it is ours to keep. */
  get status(): CameraRun | undefined {
    const { latest, refusal, goal } = this.#enforcer;
    if (!latest && !this.#fault) return undefined;
    const diagnostics = [...refusal, ...(this.#fault ? [this.#fault] : [])];
    return {
      outcomes: [],
      ...latest,
      camera: this.camera,
      scene: goal?.scene,
      invalid: refusal.length > 0,
      diagnostics,
    };
  }

  /** Resolves once nothing is queued any more. */
  queue(trigger: Trigger): Promise<void> {
    if (this.#isStopped) return Promise.resolve();
    this.#triggers.add(trigger);
    return (this.#running ??= this.#run());
  }

  stop(): void {
    this.#isStopped = true;
    this.#triggers.clear();
    for (const timer of this.#timers.values()) clearTimeout(timer);
    this.#custody.release();
    for (const scope of ['', ' profile', ' custody'])
      this.host.log.problems(this.camera.path + scope, []);
    void Promise.resolve(this.#running).then(() => this.#vigil.close());
  }

  #newEnforcer(lastGood: readonly Profile[] | undefined): Enforcer {
    const wasShared = (): boolean => this.#vigil.isInUse || this.#triggers.has('drift');
    return new Enforcer(this.camera, this.host.log, wasShared, lastGood);
  }

  #later(trigger: Trigger, milliseconds: number): void {
    clearTimeout(this.#timers.get(trigger));
    if (!this.#isStopped)
      this.#timers.set(
        trigger,
        setTimeout(() => void this.queue(trigger), milliseconds),
      );
  }

  async #run(): Promise<void> {
    // Lets queue() store our promise, and lets events that came together be handled together.
    await Promise.resolve();
    while (this.#triggers.size > 0) {
      const triggers = new Set(this.#triggers);
      this.#triggers.clear();
      for (const reason of FORCING) if (triggers.has(reason)) this.#owed.add(reason);
      try {
        await this.#pass(triggers);
        if (this.#triggers.size === 0) await this.#vigil.rest();
      } catch (caught) {
        if (!(caught instanceof CameraError)) throw caught;
        await this.#vigil.close();
        this.#failed(caught, triggers);
      }
      if (!isOnly(triggers, 'probe')) this.host.passed();
    }
    this.#running = undefined;
  }

  /** The goal to pursue, or undefined if the camera is not ours to keep now. */
  #goal(): Goal | undefined {
    const { camera, host } = this;
    const profiles = host.profilesFor(camera);
    const objection = profiles.length > 0 ? this.#custody.objection() : undefined;
    host.log.problems(
      `${camera.path} custody`,
      objection ? [entryOf(objection, this.#enforcer.context())] : [],
    );
    if (profiles.length > 0 && !objection) return goalOf(profiles, chosenScene(camera));
    if (objection) this.#later('review', STANDBY_MS);
    else host.log.problems(`${camera.path} profile`, []);
    this.#custody.release();
    // When the camera is ours again, it is brought to its goal as after an edit.
    if (this.#enforcer.latest) this.#enforcer = this.#newEnforcer(objection && this.lastGood);
    return undefined;
  }

  async #pass(triggers: Set<Trigger>): Promise<void> {
    let stream: Awaited<ReturnType<Vigil['look']>>;
    if (isOnly(triggers, 'probe')) {
      stream = await this.#vigil.look();
      if (!stream) return;
    }
    const wanted = this.#goal();
    if (!wanted) {
      this.#owed.clear();
      return this.#vigil.close();
    }
    const enforcer = this.#enforcer;
    if (enforcer.isNew(wanted) && this.#owed.size === 0)
      this.#owed.add(enforcer.goal && enforcer.goal.scene !== wanted.scene ? 'scene' : 'edit');
    if (isOnly(triggers, 'review') && this.#owed.size === 0) return;

    const session = await this.#vigil.open();
    stream ??= await this.#vigil.look();
    const policies = (enforcer.isNew(wanted) ? wanted : (enforcer.goal ?? wanted)).policies;
    if (stream === 'started' && policies.onStreamStart === 'reapply') this.#owed.add('stream');
    // What was in use may be free now.
    const mayBeFree =
      (stream === 'ended' || triggers.has('drift')) &&
      enforcer.failed.some(({ fault }) => fault === 'busy');
    const isRetry = (triggers.has('retry') || mayBeFree) && enforcer.failed.length > 0;

    if (this.#owed.size > 0) {
      await enforcer.pursue(session, wanted, [...this.#owed]);
      this.#owed.clear();
      this.#retries = 0;
      this.#retryIfWorthIt();
    } else if (isRetry) {
      await enforcer.retry(session);
      if (triggers.has('retry')) this.#retryIfWorthIt();
    }
    await this.#watchOver(wanted, triggers.has('drift') || this.#fault !== undefined);
    if (this.#fault)
      this.host.log.problems(this.camera.path, [], ({ code }) => code !== this.#fault?.code);
    this.#fault = undefined;
  }

  /** Listens before it compares, so that no change falls between the two. */
  async #watchOver({ scene }: Goal, wasTouched: boolean): Promise<void> {
    const enforcer = this.#enforcer;
    const kept = enforcer.goal
      ? (enforcer.latest?.outcomes.filter(({ control }) => control) ?? [])
      : [];
    const isNewlyListening = await this.#vigil.listen(
      kept.flatMap(({ control }) => control?.id ?? []),
    );
    if (wasTouched || isNewlyListening) {
      const failures = enforcer.failed.length;
      // `scene` and `tune` announce themselves before they write, which may be since this pass began.
      const isOvertaken = (): boolean =>
        chosenScene(this.camera) !== scene || this.#custody.objection() !== undefined;
      const lookAgainIn = await enforcer.checkDrift(await this.#vigil.open(), isOvertaken);
      if (lookAgainIn !== undefined) this.#later('drift', lookAgainIn);
      if (enforcer.failed.length > failures) this.#retryIfWorthIt();
    }
    if (!enforcer.goal || this.#isStopped) return;
    const problems = this.#custody.claim({
      ...enforcer.goal.policies,
      profiles: this.host.places,
      controls: kept.map(nameOf),
    });
    for (const problem of problems) this.host.log.write(entryOf(problem));
  }

  #retryIfWorthIt(faults = this.#enforcer.failed.map(({ fault }) => fault)): void {
    if (faults.length === 0) this.#retries = 0;
    if (!faults.some((fault) => RETRIED.includes(fault)) || this.#retries >= RETRY.most) return;
    this.#later('retry', Math.min(RETRY.firstMs * 2 ** this.#retries++, RETRY.longestMs));
  }

  /** The whole camera failed. Whatever was owed still is. */
  #failed(fault: CameraError, triggers: ReadonlySet<Trigger>): void {
    if (fault.kind === 'gone' || this.#isStopped) return;
    const [reason = triggers.has('retry') ? 'retry' : 'drift'] = this.#owed;
    this.#fault = error(fault.kind === 'permission' ? 'permission' : 'camera', fault.message);
    this.host.log.problems(this.camera.path, [
      entryOf(this.#fault, this.#enforcer.context(reason)),
    ]);
    this.#retryIfWorthIt([fault.kind]);
  }
}

function isOnly(triggers: ReadonlySet<Trigger>, trigger: Trigger): boolean {
  return triggers.size === 1 && triggers.has(trigger);
}
