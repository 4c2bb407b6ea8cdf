import { type Control, isReadable } from '../control/control.js';
import type { Value } from '../control/value.js';
import { CameraError } from './camera-error.js';
import type { Reading, Session } from './camera.js';

/** Controls with their flags and values at one moment, by id. */
export interface Snapshot {
  readonly controls: ReadonlyMap<number, Control>;
  readonly readings: ReadonlyMap<number, Reading>;
}

export function valueIn({ readings }: Pick<Snapshot, 'readings'>, id: number): Value | undefined {
  const reading = readings.get(id);
  return reading instanceof CameraError ? undefined : reading;
}

export function byId(controls: readonly Control[]): Map<number, Control> {
  return new Map(controls.map((control) => [control.id, control]));
}

/** Every control, with the values of those that `wanted` picks and that can be read. */
export async function takeSnapshot(
  session: Session,
  wanted: (control: Control) => boolean = () => true,
): Promise<Snapshot> {
  const controls = await session.enumerate();
  return {
    controls: byId(controls),
    readings: await session.read(
      controls.filter((control) => isReadable(control) && wanted(control)),
    ),
  };
}
