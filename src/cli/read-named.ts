import type { Reading, Session } from '../camera/camera.js';
import type { Control } from '../control/control.js';
import { scalar } from '../control/literal.js';
import { ControlIndex } from '../control/names.js';
import { inspect } from '../reconcile/inspect.js';
import type { Diagnostic } from '../support/diagnostic.js';

export interface Named {
  readonly control: Control;
  /** Undefined if it has no value to read, as an action has none. */
  readonly reading: Reading | undefined;
}

export interface NamedReadings {
  readonly found: ReadonlyMap<string, Named>;
  /** Errors for the names that are not in `found`. */
  readonly diagnostics: readonly Diagnostic[];
}

/** Reads a few controls by name, with no more transfers than a profile that names them would make. */
export async function readNamed(
  session: Session,
  names: readonly string[],
): Promise<NamedReadings> {
  if (names.length === 0) return { found: new Map(), diagnostics: [] };
  const layers = names.map((name) => [{ name, value: scalar('') }]);
  const { snapshot, diagnostics } = await inspect(session, layers);
  const index = new ControlIndex([...snapshot.controls.values()], session.standardFirst);
  const found = new Map<string, Named>();
  for (const name of names) {
    const [control, another] = index.find(name);
    if (control && !another)
      found.set(name, { control, reading: snapshot.readings.get(control.id) });
  }
  return { found, diagnostics: diagnostics.map((each) => ({ ...each, severity: 'error' })) };
}
