import type { MatchKey, MatchRule } from '../profile/profile.js';
import type { Location } from '../support/source.js';
import { type Finding, leftOut } from './finding.js';
import { isResolved, readable } from './shell/unresolved.js';
import { type CameraReference, cameraAt, unidentified } from './camera-reference.js';

/** `ATTRS{idVendor}=="046d"` */
export interface Clause {
  readonly key: string;
  readonly operator: string;
  readonly value: string;
  readonly at: Location;
}

type Fact = MatchKey | 'vendor' | 'product' | 'model' | 'link' | 'node';

const FACTS: readonly (readonly [key: RegExp, value: RegExp, fact: Fact])[] = [
  [/\{(idVendor|ID_(USB_)?VENDOR_ID)\}/, /^[0-9a-f]{4}$/i, 'vendor'],
  [/\{(idProduct|ID_(USB_)?MODEL_ID)\}/, /^[0-9a-f]{4}$/i, 'product'],
  [/\{(serial|ID_(USB_)?SERIAL_SHORT)\}/, /./, 'serial'],
  [/\{(name|ID_V4L_PRODUCT)\}/, /./, 'name'],
  [/\{(product|ID_(USB_)?MODEL)\}/, /^(?![0-9a-f]{4}$)./, 'model'],
  [/\{index\}/, /^\d{1,3}$/, 'index'],
  [/\{(bInterfaceNumber|ID_USB_INTERFACE_NUM)\}/, /^0\d$/, 'interface'],
  [/^KERNELS$/, /^\d+-\d+(\.\d+)*(:1\.\d+)?$/, 'port'],
  [/^DRIVERS$|\{ID_USB_DRIVER\}/, /^(?!usb$)./, 'driver'],
  [/\{ID_(SERIAL|PATH)\}/, /^[^*?[]+$/, 'link'],
  [/^KERNEL$/, /^(video|v4l-subdev)\d+$/, 'node'],
];

/** True of every camera that is plugged in. */
const isGiven = ({ key, value }: Clause): boolean =>
  /^(ACTION|SUBSYSTEMS?|ENV\{(ID_V4L_CAPABILITIES|ID_BUS|DEVTYPE)\})$/.test(key) ||
  (key === 'DRIVERS' && value === 'usb') ||
  (key === 'KERNEL' && /^(video|v4l-subdev)(\[0-9\])?[*?]*$/.test(value));

/** A card's name is cut to this length, and may go on after the USB product's. */
const NAME_LENGTH = 31;
const MOST_RULES = 32;

/** A sensor or a lens is named after its chip, as in `imx219 10-0010`. udev runs a rule for its node too. */
const CHIP_NAME = /^[a-z]{1,6}\d/;

function ruleOf(facts: Partial<Record<Fact, string>>): MatchRule {
  const { vendor, product, model, link, node, port, interface: number, ...rest } = facts;
  const usb = vendor && product ? `${vendor}:${product}`.toLowerCase() : undefined;
  const name = model?.replaceAll('_', '?').slice(0, NAME_LENGTH).replace(/\*?$/, '*');
  const folder = /^(pci|platform)-/.test(link ?? '') ? 'by-path/' : 'by-id/usb-';
  const rule = {
    ...(usb ? { usb } : name && { name }),
    ...(port && { port: port.replace(/:.*/, '') }),
    ...(number && { interface: String(Number(number)) }),
    ...(link && { path: `/dev/v4l/${folder}${link}-video-index${rest.index ?? 0}` }),
    ...rest,
  };
  const isSpecific = Object.keys(rule).some((key) => key !== 'index' && key !== 'driver');
  return node && !isSpecific ? { ...rule, ...cameraAt(`/dev/${node}`).rules[0] } : rule;
}

/** The cameras that a rule's conditions pick, and the conditions that a `match` cannot hold. */
export function udevCamera(clauses: readonly Clause[]): {
  camera?: CameraReference;
  omitted: Finding[];
} {
  let alternatives: Partial<Record<Fact, string>>[] = [{}];
  const omitted: Finding[] = [];
  const omit = ({ key, operator, value, at }: Clause): void => {
    const why =
      '"match" has no such key, so it may fit more cameras; a camera that --device identifies gives a sure match';
    omitted.push(leftOut(`${key}${operator}"${readable(value)}"`, why, at));
  };
  for (const clause of clauses.filter((each) => !isGiven(each))) {
    const values = clause.value.split('|');
    const [, , fact] =
      FACTS.find(([key, value]) => key.test(clause.key) && values.every((v) => value.test(v))) ??
      [];
    const isUsable = clause.operator === '==' && isResolved(clause.value);
    if (!fact || !isUsable || alternatives.length * values.length > MOST_RULES) omit(clause);
    else alternatives = alternatives.flatMap((a) => values.map((v) => ({ ...a, [fact]: v })));
  }
  const [{ vendor, product, node } = {}] = alternatives;
  const half = clauses.find(({ value }) => value.startsWith(vendor ?? product ?? '\n'));
  if (half && !(vendor && product)) omit(half);

  const isSubdevice = clauses.some(
    ({ key, value }) => key === 'KERNEL' && value.includes('subdev'),
  );
  const namesKind = clauses.some(({ key }) => key === 'KERNEL');
  const rules = alternatives.map(ruleOf).flatMap((rule): MatchRule[] => {
    if (isSubdevice) return [{ ...rule, kind: 'subdev' }];
    const mayBeSensor = !namesKind && !rule.usb && CHIP_NAME.test(rule.name ?? '');
    return mayBeSensor ? [rule, { ...rule, kind: 'subdev' }] : [rule];
  });
  const [{ usb, name, serial, port, path } = {}] = rules;
  const words = [name ?? usb, serial, port, path?.replace(/.*\//, '')].filter(Boolean);
  if (words.length === 0 && omitted.length > 0) {
    return { camera: unidentified(omitted.map((each) => each.name).join(', ')), omitted };
  }
  // The first node is the camera, so a rule that asks for it is for the same one as a rule that does not.
  const key = JSON.stringify(rules.map((rule) => Object.entries({ index: '0', ...rule }).sort()));
  const doubt = node && path ? cameraAt(path).doubt : undefined;
  return { camera: { key, name: words.join(' ') || 'any', rules, doubt }, omitted };
}
