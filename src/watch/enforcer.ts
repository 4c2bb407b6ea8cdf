import { type Camera, cameraName, type Session } from '../camera/camera.js';
import { type Desired, desiredOf, overrides, policiesOf } from '../profile/layering.js';
import type { Policies, Profile } from '../profile/profile.js';
import {
  nameOf,
  type Outcome,
  type ReconcileOptions,
  type Reconciled,
} from '../reconcile/outcome.js';
import { reconcile } from '../reconcile/reconcile.js';
import { type Diagnostic, note } from '../support/diagnostic.js';
import { DriftMemory } from './drift-memory.js';
import { contestedEntry, driftEntry, sceneEntry, skippedEntries, writtenEntry } from './entries.js';
import { type Context, entryOf, type Log } from './log.js';
import { FORCING, FORMATTING, type Reason } from './reason.js';

/** What a camera should have, and where that comes from. */
export interface Goal {
  readonly profiles: readonly Profile[];
  readonly scene: string | undefined;
  readonly desired: Desired;
  readonly policies: Policies;
  /** Equal for goals that ask for the same, wherever in their files they do so. */
  readonly signature: string;
}

const MEANING = [
  'layers',
  'format',
  'name',
  'value',
  'optional',
  'tolerance',
  'text',
  'quoted',
  'items',
  'entries',
  'key',
  'pixelFormat',
  'size',
  'width',
  'height',
  'fps',
];

export function goalOf(profiles: readonly Profile[], scene: string | undefined): Goal {
  const [desired, policies] = [desiredOf(profiles, scene), policiesOf(profiles)];
  const meaning = JSON.stringify(desired, (key, value: unknown) =>
    typeof value === 'bigint'
      ? String(value)
      : /^\d*$/.test(key) || MEANING.includes(key)
        ? value
        : undefined,
  );
  return { profiles, scene, desired, policies, signature: JSON.stringify(policies) + meaning };
}

/** The winning settings of these outcomes, and no others. */
const only = (outcomes: readonly Outcome[]): Desired => ({
  layers: outcomes.map(({ setting }) => [setting]),
});

/** Brings one camera to its goal and holds it there. It knows what to write, but not when. */
export class Enforcer {
  /** The goal in force: the newest that the camera could take. */
  goal: Goal | undefined;
  /** Where each control stood when it was last looked at. */
  latest: Reconciled | undefined;
  /** What the camera failed to take, and what may sleep because of that. */
  failed: readonly Outcome[] = [];
  #refused: { readonly goal: Goal; readonly diagnostics: readonly Diagnostic[] } | undefined;
  readonly #memory = new DriftMemory();

  constructor(
    private readonly camera: Camera,
    private readonly log: Log,
    /** Whether another program has had the camera open during this pass. */
    private readonly wasShared: () => boolean,
    /** The last good profiles from before a replug. */
    private fallback: readonly Profile[] | undefined,
  ) {}

  context(reason?: Reason): Context {
    return { camera: this.camera.path, name: cameraName(this.camera), reason };
  }

  /** Whether the camera has yet to be offered this goal. */
  isNew({ signature }: Goal): boolean {
    return signature !== (this.#refused?.goal ?? this.goal)?.signature;
  }

  /** Applies a goal; if the camera cannot take it, the last good one stays in force. */
  async pursue(session: Session, wanted: Goal, reasons: readonly Reason[]): Promise<void> {
    const [reason = 'edit'] = reasons;
    const force = reasons.some((each) => FORCING.includes(each));
    const setsFormat = reasons.some((each) => FORMATTING.includes(each));
    const apply = ({ desired }: Goal): Promise<Reconciled> =>
      reconcile(session, setsFormat ? desired : { layers: desired.layers }, {
        mode: 'apply',
        force,
      });

    // A refusal stands until the goal changes: a pass that leaves the format out would miss a wrong one.
    let result =
      this.#refused && !this.isNew(wanted) && !setsFormat ? undefined : await apply(wanted);
    let goal = wanted;
    if (result)
      this.#refused = result.invalid
        ? { goal: wanted, diagnostics: result.diagnostics }
        : undefined;
    if (this.#refused) {
      const lastGood = this.goal?.profiles ?? this.fallback;
      const outcome = note(
        'skipped',
        lastGood
          ? 'the last good profile stays in force'
          : 'nothing is written until that is mended',
      );
      this.log.problems(
        `${this.camera.path} profile`,
        [...this.#refused.diagnostics, outcome].map((each) => entryOf(each, this.context(reason))),
      );
      this.latest = this.goal ? this.latest : result;
      if (!lastGood) return;
      goal = goalOf(lastGood, wanted.scene);
      if (!force && goal.signature === this.goal?.signature) return;
      result = await apply(goal);
    } else {
      this.log.problems(
        `${this.camera.path} profile`,
        overrides(goal.profiles, goal.scene).map((each) => entryOf(each, this.context(reason))),
      );
    }
    if (!result || result.invalid) return;
    if (goal.signature !== this.goal?.signature) this.#memory.forget();
    if (goal.scene !== this.goal?.scene)
      this.log.write(sceneEntry(goal.scene, this.context(reason)));
    [this.goal, this.fallback, this.latest] = [
      goal,
      undefined,
      { ...result, format: result.format ?? this.latest?.format },
    ];
    this.#record(result, reason, true);
  }

  /** The errors of a goal that the camera refused. */
  get refusal(): readonly Diagnostic[] {
    return this.#refused?.diagnostics ?? [];
  }

  /** Writes again what failed. The driver may believe that it took, so nothing is compared. */
  retry(session: Session): Promise<void> {
    return this.#rewrite(session, this.failed, { mode: 'apply', force: true }, 'retry');
  }

  /** Looks for other programs' changes. Resolves to the time in which to look again, if any. */
  async checkDrift(session: Session, isOvertaken: () => boolean): Promise<number | undefined> {
    if (!this.goal) return undefined;
    const checked = await reconcile(
      session,
      { layers: this.goal.desired.layers },
      { mode: 'check' },
    );
    if (checked.outcomes.some(({ status }) => status === 'drift') && isOvertaken()) return 0;
    const failing = new Map(this.failed.map((outcome) => [nameOf(outcome), outcome]));
    const outcomes = checked.outcomes.map(
      (outcome) => (outcome.status === 'drift' && failing.get(nameOf(outcome))) || outcome,
    );
    this.latest = { ...checked, outcomes, format: this.latest?.format };

    const corrects = this.goal.policies.onDrift === 'correct';
    const { changed, contested, lookAgainIn } = this.#memory.judge(
      outcomes,
      corrects,
      performance.now(),
    );
    for (const { outcome, milliseconds } of contested)
      this.log.write(contestedEntry(outcome, milliseconds, this.context('drift')));
    if (changed.length > 0 && corrects)
      await this.#rewrite(session, changed, { mode: 'apply' }, 'drift');
    else if (changed.length > 0) this.log.write(driftEntry(changed, this.context('drift')));
    return lookAgainIn;
  }

  async #rewrite(
    session: Session,
    outcomes: readonly Outcome[],
    options: ReconcileOptions,
    reason: Reason,
  ): Promise<void> {
    const result = await reconcile(session, only(outcomes), options);
    const renewed = new Map(result.outcomes.map((outcome) => [nameOf(outcome), outcome]));
    this.latest &&= {
      ...this.latest,
      outcomes: this.latest.outcomes.map((outcome) => renewed.get(nameOf(outcome)) ?? outcome),
    };
    this.#record(result, reason, false);
  }

  #record(result: Reconciled, reason: Reason, isWhole: boolean): void {
    const context = this.context(reason);
    const outcomes = this.latest?.outcomes ?? [];
    const hasFailures = outcomes.some(({ fault }) => fault);
    this.failed = hasFailures
      ? outcomes.filter(({ fault, reason: skipped }) => fault ?? skipped === 'inactive')
      : [];
    this.#memory.wrote(result.outcomes, performance.now(), this.wasShared());
    this.log.write(writtenEntry(result, context));
    const problems = [
      ...result.diagnostics.map((each) => entryOf(each, context)),
      ...(isWhole ? skippedEntries(result, context) : []),
    ];
    this.log.problems(
      this.camera.path,
      problems,
      ({ level }) => !isWhole && (level !== 'error' || hasFailures),
    );
  }
}
