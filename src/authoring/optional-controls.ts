/** Controls that one camera has or lacks according to the machine that it is plugged into. */
import { type Control, isVendor } from '../control/control.js';
import { isSetting } from '../control/roles.js';

/** The ids from here up are not the kernel's: they exist only once uvcdynctrl has mapped them. */
const MAPPED_IDS = 0x08000000;

/** V4L2_CID_UVC_REGION_OF_INTEREST_RECT and _AUTO, which older kernels lack. */
const REGION_OF_INTEREST = [0x00981ae1, 0x00981ae2];

/** Logitech's LED, which newer kernels forbid. It has our name, and may have uvcdynctrl's too. */
const LED = /(^|_)led\d+_(mode|frequency)$/;

/** Whether a profile that required it would be refused on another kernel, or early in a boot. */
export function mayBeAbsent(control: Control): boolean {
  return control.id >= MAPPED_IDS || dependsOnKernel(control);
}

export function dependsOnKernel({ id, name }: Control): boolean {
  return LED.test(name) || REGION_OF_INTEREST.includes(id);
}

/** Whether it is uvcdynctrl's name for the bytes of one of our vendor controls. */
export function isSecondName(control: Control, all: readonly Control[]): boolean {
  return (
    LED.test(control.name) &&
    all.some((it) => isVendor(it) && isSetting(it) && it.name.endsWith(`_${control.name}`))
  );
}
