import { isShippedVendorName } from '../camera/vendor/shipped.js';
import { type Control, isMenu } from '../control/control.js';
import { booleanOf, integerOf, scalar } from '../control/literal.js';
import { rangeOf } from '../control/range.js';
import { assumedControl, standardId } from '../control/standard.js';
import type { Location } from '../support/source.js';
import { type Finding, type Meaning, plain, setting } from './finding.js';
import { decimal, frameRate, pixelFormat, size } from './values.js';

const FORMAT_KEYS = new Map([
  ['pixelformat', pixelFormat],
  ['resolution', size],
  ['fps', frameRate],
]);

const COMMAND =
  /^((color_)?preset|kiyo_pro_save|logitech_(pan|tilt|pantilt)_\w+|\w+_cameractrlsd)$/;
const VENDOR = /^(logitech|kiyo_pro|dell_ultrasharp|ankerwork)_/;

/** 0% is the minimum and 50% the default, whatever the maximum is. */
function percentOf(control: Control, percent: number): bigint | undefined {
  const range = rangeOf(control);
  if (!range || control.default === undefined || isMenu(control)) return undefined;
  const exact = Number(range.min) + (Number(control.default - range.min) * percent) / 50;
  // Python rounds a half to the even neighbour.
  const rounded = Math.abs(exact % 1) === 0.5 ? 2 * Math.round(exact / 2) : Math.round(exact);
  return BigInt(Math.min(Math.max(rounded, Number(range.min)), Number(range.max)));
}

function meaningOf(name: string, typed: string): Meaning {
  if (COMMAND.test(name)) return { leftOut: 'it is an action of cameractrls, not a setting' };
  if (VENDOR.test(name) && !isShippedVendorName(name)) {
    return { leftOut: 'camprofile does not have this vendor control' };
  }
  const percent = /^(\d{1,6}(?:\.\d{1,9})?) ?%%?$/.exec(typed)?.[1];
  if (percent !== undefined) {
    return {
      relative: "cameractrls' percent is not camprofile's, since its 50% is the camera's default",
      scale: (control) => percentOf(control, Number(percent)),
    };
  }
  if (typed.toLowerCase() === 'default') return plain('default');
  const id = standardId(name);
  const control = assumedControl(id ?? -1);
  if (control.type === 'bool' && typed !== '') {
    const isOn = /^(y|yes|t|true|on|1)$/i.test(typed);
    const isClear = isOn || /^[nf0]$/i.test(typed) || booleanOf(typed) !== undefined;
    return plain(Number(isOn), isClear ? undefined : 'cameractrls took this for off');
  }
  const isText = id === undefined || isMenu(control);
  if (!isText || typed === '' || typed.includes('%')) return decimal(typed, name);
  // A menu is saved by its label. Quotes keep digits a label, and do no harm to an integer.
  const isIndex = control.type === 'menu' && integerOf(typed) !== undefined;
  return { literal: scalar(typed, !isIndex) };
}

/** One `key = value` of cameractrls, from its INI file or its command line. */
export function cameractrlsSetting(key: string, typed: string, at: Location): Finding {
  const name = key.toLowerCase();
  return FORMAT_KEYS.get(name)?.(typed, at) ?? setting(name, typed, meaningOf(name, typed), at);
}
