import { CameraError } from '../camera/camera-error.js';
import {
  type Activity,
  type Camera,
  type Observer,
  type Session,
  withSession,
} from '../camera/camera.js';
import type { Change } from '../control/value.js';
import { reconcile } from '../reconcile/reconcile.js';
import type { EventOf, Job, JobOf, Result } from './policy/messages.js';
import { writingAs } from './writing-session.js';

type Answer = Exclude<Result, { type: 'checked' }> | Omit<EventOf<'checked'>, 'review'>;

const SIGNAL_WAIT_MS = 60_000;

/** Our handle on one camera, which opens at the first job. Its jobs must not overlap. */
export class CameraHandle {
  #session: Session | undefined;
  #observer: Observer | undefined;
  #waiting: Promise<void> | undefined;

  constructor(private readonly camera: Camera) {}

  /** Rejects with a CameraError if the whole camera fails. */
  async run(job: Exclude<Job, { do: 'review' }>): Promise<Answer> {
    if (job.do === 'close') return this.close().then(() => ({ type: 'closed' }));
    const session = (this.#session ??= await this.camera.open());
    switch (job.do) {
      case 'replay':
        return { type: 'replayed', sent: await replay(session, job) };
      case 'apply':
        return this.#write(session, job);
      case 'rewrite':
        return job.triesEvents.length > 0
          ? this.#writeTryingEvents(session, job)
          : this.#write(session, job);
      case 'subscribe':
        await this.#stopObserving();
        this.#observer = await session.observe(job.ids);
        return { type: 'subscribed', asked: job.ids, ids: this.#observer.ids };
      case 'look': {
        const readings =
          job.reads.length > 0 ? await session.read(job.reads) : new Map<number, never>();
        const missedStream =
          job.trace !== undefined && (await this.#observer?.missedStream()) === true;
        return { type: 'looked', job, readings, seen: await this.#look(session), missedStream };
      }
      case 'check': {
        const result = await reconcile(session, job.desired, { mode: 'check', skipMissing: true });
        return { type: 'checked', job, result, seen: await this.#look(session) };
      }
    }
  }

  /** Calls back once, when a control event waits or the camera has gone. */
  whenSignalled(callback: () => void): void {
    const ended = (): void => {
      this.#waiting = undefined;
      if (this.#observer) callback();
    };
    this.#waiting ??= this.#observer?.wait(SIGNAL_WAIT_MS).then(ended, ended);
  }

  async close(): Promise<void> {
    const session = this.#session;
    this.#session = undefined;
    await this.#stopObserving();
    await session?.close();
  }

  async #write(
    session: Session,
    job: JobOf<'apply' | 'rewrite'>,
    second?: Observer,
  ): Promise<Answer> {
    const [heard, raised]: [number[], number[]] = [[], []];
    const { desired, force, skipMissing } = job;
    const asked = job.do === 'apply' && job.setsFormat ? desired : { layers: desired.layers };
    // Between batches too: a mode's write raises events about flags, which merge with those that follow.
    const takeRaised = async (): Promise<void> =>
      void raised.push(...((await second?.look())?.changed ?? []));
    const writing = writingAs(session, job, async () => {
      await takeRaised();
      if (job.yields && this.#observer) heard.push(...(await this.#observer.look()).changed);
      return heard;
    });
    const result = await reconcile(writing, asked, { mode: 'apply', force, skipMissing });
    await takeRaised();
    return { type: 'wrote', job, result, heard, raised };
  }

  /** A handle does not hear its own writes, so a second one listens. */
  #writeTryingEvents(session: Session, job: JobOf<'rewrite'>): Promise<Answer> {
    return withSession(this.camera, async (second) => {
      const observer = await second.observe(job.triesEvents);
      return this.#write(session, job, observer).finally(() => observer.close());
    });
  }

  async #look(session: Session): Promise<Activity> {
    return (
      this.#observer?.look() ?? {
        isStreaming: await session.isStreaming(),
        changed: [],
        hasEvents: false,
      }
    );
  }

  async #stopObserving(): Promise<void> {
    const observer = this.#observer;
    this.#observer = undefined;
    observer?.interrupt();
    await this.#waiting;
    await observer?.close();
  }
}

/** Resolves to what was sent. It stops at a failure, and leaves the rest to the reconciler. */
async function replay(session: Session, job: JobOf<'replay'>): Promise<Change[]> {
  const sent: Change[] = [];
  const writing = writingAs(session, job);
  try {
    for (const batch of job.plan) {
      await writing.write(batch);
      sent.push(...batch);
    }
  } catch (caught) {
    if (!(caught instanceof CameraError) || caught.isFatal) throw caught;
  }
  return sent;
}
