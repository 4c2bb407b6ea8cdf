import { statSync } from 'node:fs';
import { MATCH_KEYS, type MatchKey, type MatchRule } from '../profile/profile.js';
import type { Diagnostic } from '../support/diagnostic.js';
import { attempt } from '../support/system-error.js';
import { faultDiagnostics } from './camera-error.js';
import type { Camera } from './camera.js';
import { escapeGlob, globMatches } from './glob.js';

const GLOB_KEYS: readonly MatchKey[] = ['name', 'driver', 'serial', 'bus'];

function isSameNode(a: string, b: string): boolean {
  const [left, right] = [attempt(() => statSync(a)), attempt(() => statSync(b))];
  return left?.isCharacterDevice() === true && left.rdev === right?.rdev;
}

const usbNumbers = (id: string): string =>
  id
    .split(':')
    .map((half) => parseInt(half, 16))
    .join();

/** Undefined where the camera does not tell. */
function holds(
  key: MatchKey,
  wanted: string,
  { path, described, identity }: Camera,
): boolean | undefined {
  if (key === 'path') return described ? undefined : isSameNode(wanted, path);
  const actual = identity[key];
  if (actual === undefined) return undefined;
  if (actual === '' && wanted !== '') return false;
  if (key === 'usb') return usbNumbers(wanted) === usbNumbers(actual);
  if (key === 'index' || key === 'interface') return Number(wanted) === Number(actual);
  if (!GLOB_KEYS.includes(key)) return wanted === actual;
  // Firmware pads its strings with spaces that nobody sees.
  const texts = [
    actual,
    actual.trim(),
    ...(key === 'name' && identity.nodeName ? [identity.nodeName] : []),
  ];
  return texts.some((text) => globMatches(wanted, text));
}

function fits(rules: readonly MatchRule[], camera: Camera, ifUnknown: boolean): boolean {
  return rules.some((rule) =>
    MATCH_KEYS.every((key) => {
      const wanted = rule[key] ?? (key === 'kind' ? 'capture' : undefined);
      return wanted === undefined || (holds(key, wanted, camera) ?? ifUnknown);
    }),
  );
}

/** What a description leaves out counts as met. What a real camera failed to tell does not: it may be a twin. */
export function matches(rules: readonly MatchRule[], camera: Camera): boolean {
  return fits(rules, camera, camera.described);
}

/** Why cameras that the rules may well be for could not be identified: a better report than "no match". */
export function hiddenMatchErrors(
  rules: readonly MatchRule[],
  cameras: readonly Camera[],
): Diagnostic[] {
  return cameras.flatMap((camera) =>
    camera.fault && fits(rules, camera, true) && !matches(rules, camera)
      ? faultDiagnostics(camera.fault, camera.path)
      : [],
  );
}

/**
 * The rule that will find this camera again, and none of the others. A USB camera goes by its ids,
 * since kernels change how they name it; the port comes in only where twins need it.
 */
export function matchRuleFor(camera: Camera, others: readonly Camera[]): MatchRule {
  const { identity } = camera;
  const only = (key: MatchKey): MatchRule => {
    const text = key === 'path' ? (camera.described ? '' : camera.path) : identity[key];
    return text ? { [key]: GLOB_KEYS.includes(key) ? escapeGlob(text) : text } : {};
  };
  let rule: MatchRule = {
    ...(identity.usb ? only('usb') : { ...only('name'), ...only('driver') }),
    ...only('serial'),
    ...(identity.kind !== 'capture' && only('kind')),
  };
  const rivals = (candidate: MatchRule): number =>
    others.filter((other) => other.path !== camera.path && matches([candidate], other)).length;
  for (const key of ['interface', 'port', 'bus', 'index', 'path'] as const) {
    const narrower = { ...rule, ...only(key) };
    if (rivals(narrower) < rivals(rule)) rule = narrower;
  }
  return rule;
}
