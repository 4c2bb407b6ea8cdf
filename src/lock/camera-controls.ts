import { layerOf, settingsIn } from '../authoring/values.js';
import type { Session } from '../camera/camera.js';
import { type Snapshot, valueIn } from '../camera/snapshot.js';
import { has } from '../control/control.js';
import { rangeOf } from '../control/range.js';
import type { Change } from '../control/value.js';
import type { Layer } from '../profile/profile.js';
import { requery } from '../reconcile/execute.js';
import type { ReconcileOptions } from '../reconcile/outcome.js';
import { reconcile } from '../reconcile/reconcile.js';
import { writeBatch } from '../reconcile/write-batch.js';
import { type Diagnostic, DiagnosticError } from '../support/diagnostic.js';
import type { PartControls } from './parts.js';
import type { Part, Values } from './search/protocol.js';

/** A part's manual values among these. */
export function knobChanges({ knobs }: PartControls, values: Values): Change[] {
  return [...knobs].flatMap(([knob, control]) => {
    const value = values[knob];
    return value === undefined ? [] : { control, value: BigInt(value) };
  });
}

function oneStepAway({ control, value }: Change): Change {
  const range = rangeOf(control);
  if (!range || typeof value !== 'bigint') return { control, value };
  return { control, value: value > range.min ? value - range.step : value + range.step };
}

const idsOf = ({ manual, knobs }: PartControls): number[] => [
  ...manual.map(({ control }) => control.id),
  ...[...knobs.values()].map(({ id }) => id),
];

/**
 * Every write of a lock. They are forced, because what a camera reports after an automatic mode need
 * not be what it uses.
 */
export class CameraControls {
  /** Whether anything may have been written. */
  isTouched = false;
  readonly #manual = new Set<PartControls>();
  #written: Values = {};

  constructor(
    private readonly session: Session,
    private readonly parts: readonly PartControls[],
  ) {}

  /** Throws a DiagnosticError if a value is invalid or refused. */
  async apply(layers: readonly Layer[], options: Partial<ReconcileOptions> = {}): Promise<void> {
    const errors = await this.#reconcile(layers, options);
    if (errors.length > 0) throw new DiagnosticError(errors);
  }

  /** Some UVC cameras forget their settings when a stream starts, and the driver does not notice. */
  async remind(snapshot: Snapshot): Promise<void> {
    const own = this.parts.flatMap(idsOf);
    const settings = settingsIn(snapshot).filter(
      ({ control, value }) =>
        value !== control.default && !has(control, 'inactive') && !own.includes(control.id),
    );
    if (settings.length > 0)
      await this.#reconcile([layerOf(settings)], { force: true, keepGoing: true });
  }

  turnAutomatic(): Promise<void> {
    return this.apply([layerOf(this.parts.flatMap(({ automatic }) => automatic))], { force: true });
  }

  /** A part's first values come after its switches, and after values one step away: some firmware skips a write of the value that it believes it has. */
  async write(values: Values): Promise<void> {
    this.#written = { ...this.#written, ...values };
    const first = this.parts.filter(
      (each) => !this.#manual.has(each) && knobChanges(each, values).length > 0,
    );
    for (const each of first) {
      this.#manual.add(each);
      const nearby = knobChanges(each, values).map(oneStepAway);
      await this.apply([layerOf([...each.manual, ...nearby])], { force: true });
    }
    const changes = this.parts.flatMap((each) => knobChanges(each, values));
    // The reconciler's writer alone: the picture judges these, and its queries and reads cost frames.
    const faults = await writeBatch(this.session, changes);
    // The camera may have gone back to automatic by itself.
    if (faults.size > 0) await this.writeAll(this.#written);
  }

  /** With their switches, as a profile has them. */
  writeAll(values: Values): Promise<void> {
    const changes = [...this.#manual].flatMap((it) => [...it.manual, ...knobChanges(it, values)]);
    return this.apply([layerOf(changes)], { force: true });
  }

  async read(): Promise<Values> {
    const knobs = this.parts.flatMap((each) => [...each.knobs]);
    const readings = await this.session.read(knobs.map(([, control]) => control));
    return Object.fromEntries(
      knobs.flatMap(([knob, { id }]) => {
        const value = valueIn({ readings }, id);
        return typeof value === 'bigint' ? [[knob, Number(value)]] : [];
      }),
    );
  }

  /** The snapshot, with the parts' controls as they are now. */
  async update(snapshot: Snapshot): Promise<Snapshot> {
    const ids = this.parts.flatMap(idsOf);
    const { controls } = await requery(this.session, snapshot, ids);
    const readings = await this.session.read(ids.flatMap((id) => controls.get(id) ?? []));
    return { controls, readings: new Map([...snapshot.readings, ...readings]) };
  }

  /** Puts one part, or every control, back as in the snapshot. Returns the errors. */
  async putBack(snapshot: Snapshot, only?: Part): Promise<Diagnostic[]> {
    const parts = this.parts.filter(({ part }) => part === (only ?? part));
    for (const each of parts) this.#manual.delete(each);
    const ids = parts.flatMap(idsOf);
    const settings = settingsIn(snapshot);
    const own = settings.filter(({ control }) => ids.includes(control.id));
    // A manual value that an automatic mode hid goes back before that mode does.
    const hidden = [layerOf(own), layerOf(parts.flatMap(({ manual }) => manual))];
    const active = (only ? own : settings).filter(({ control }) => !has(control, 'inactive'));
    return [
      ...(await this.#reconcile(hidden, { force: true, keepGoing: true })),
      ...(await this.#reconcile([layerOf(active)], { keepGoing: true })),
    ];
  }

  async #reconcile(
    layers: readonly Layer[],
    options: Partial<ReconcileOptions>,
  ): Promise<Diagnostic[]> {
    this.isTouched = true;
    const { diagnostics } = await reconcile(
      this.session,
      { layers },
      { ...options, mode: 'apply' },
    );
    return diagnostics.filter(({ severity }) => severity === 'error');
  }
}
