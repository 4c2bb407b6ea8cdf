import type { CameraError } from '../camera/camera-error.js';
import { type Control, hexId, isVendor } from '../control/control.js';
import { type ControlIndex, nameKey } from '../control/names.js';
import { isScale } from '../control/roles.js';
import { orList, quote } from '../control/spelling.js';
import type { Layer, Setting } from '../profile/profile.js';
import { type Diagnostic, error, warning } from '../support/diagnostic.js';
import type { Location } from '../support/source.js';
import type { Outcome } from './outcome.js';

/** The setting that wins for one control. */
export interface Target {
  readonly id: number;
  readonly setting: Setting;
  /** Other spellings of the control in the same map, which must agree with it. */
  readonly rivals: readonly Setting[];
}

export interface Resolution {
  readonly targets: readonly Target[];
  /** The settings whose names mean no one control. */
  readonly unresolved: readonly Outcome[];
  readonly diagnostics: readonly Diagnostic[];
}

/** Each suggestion compares a name with all the camera's, and nobody reads more than these. */
const MOST_SUGGESTIONS = 200;

/** Why a name means no one control: it has none of `found`, or several. `index` gives suggestions. */
export function nameError(
  name: string,
  found: readonly Control[],
  index: ControlIndex | undefined,
  at?: Location,
): Diagnostic {
  if (found.length > 1) {
    const choices = found.map((control) =>
      isVendor(control) ? control.name : `${hexId(control.id)} (${control.label})`,
    );
    return error(
      'ambiguous-control',
      `${quote(name)} fits several controls; use ${orList(choices)}`,
      at,
    );
  }
  const near = index?.nearestNames(name) ?? [];
  const optional = at ? ', and "optional: true" skips one that a camera lacks' : '';
  const wayOut =
    near.length > 0
      ? `did you mean ${orList(near)}?`
      : `"camprofile show" lists its controls${optional}`;
  return error('unknown-control', `this camera has no control ${quote(name)}; ${wayOut}`, at);
}

/**
 * Merges the layers by the control that each name means on this camera. `faults` has the names whose
 * query failed, of which nobody can say that the camera lacks them.
 */
export function resolve(
  layers: readonly Layer[],
  index: ControlIndex,
  faults: ReadonlyMap<string, CameraError> = new Map(),
): Resolution {
  const targets = new Map<number, Target & { control: Control; layer: Layer; rivals: Setting[] }>();
  const strays = new Map<number | string, Setting>();
  for (const layer of layers) {
    for (const setting of layer) {
      const [control, another] = index.find(setting.name);
      if (!control || another || faults.has(setting.name)) {
        strays.set(nameKey(setting.name), setting);
        continue;
      }
      const earlier = targets.get(control.id);
      const rivals = earlier?.layer === layer ? earlier.rivals : [];
      if (earlier?.layer === layer && !earlier.setting.merged) rivals.push(earlier.setting);
      targets.set(control.id, { id: control.id, control, setting, rivals, layer });
    }
  }

  const diagnostics: Diagnostic[] = [];
  const unresolved = [...strays.values()].map((setting): Outcome => {
    const fault = faults.get(setting.name);
    if (fault) {
      const message = `the camera did not describe it: ${fault.message}`;
      diagnostics.push(error('read-failed', `${setting.name}: ${message}`, setting.nameAt));
      return { setting, status: 'failed', message, fault: fault.kind };
    }
    const found = index.find(setting.name);
    if (setting.optional && found.length === 0) {
      return {
        setting,
        status: 'skipped',
        reason: 'missing',
        message: 'this camera has no such control',
      };
    }
    const suggester = diagnostics.length < MOST_SUGGESTIONS ? index : undefined;
    const diagnostic = nameError(setting.name, found, suggester, setting.nameAt);
    diagnostics.push(diagnostic);
    return { setting, status: 'failed', message: diagnostic.message };
  });
  const winners = [...targets.values()].map(({ id, control, setting, rivals }): Target => {
    if (!setting.tolerance || isScale(control)) return { id, setting, rivals };
    const message = `${control.name}: "tolerance" is ignored, since a switch, a menu or a bitmask is either right or wrong; remove it`;
    diagnostics.push(warning('invalid-value', message, setting.valueAt));
    return { id, setting: { ...setting, tolerance: 0n }, rivals };
  });
  return { targets: winners, unresolved, diagnostics };
}
