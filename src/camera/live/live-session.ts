import { type Control, has, isVendor } from '../../control/control.js';
import type { Format, FormatChoice } from '../../control/format.js';
import type { Stream } from '../../control/frame.js';
import { likelyId } from '../../control/names.js';
import { asMeantBy } from '../../control/roles.js';
import type { Change, Value } from '../../control/value.js';
import { CONSTANTS } from '../../linux/abi.js';
import type { Capability } from '../../linux/capability.js';
import { getValues, getWhich, setValues } from '../../linux/control-values.js';
import { type Device, withTimeoutLimit } from '../../linux/device.js';
import { enumerateControls } from '../../linux/enumerate-controls.js';
import { enumerateFormats, getFormat, setFormat } from '../../linux/formats.js';
import { isOutranked } from '../../linux/priority.js';
import { queryControl } from '../../linux/query-control.js';
import { isStreaming } from '../../linux/stream-state.js';
import { withStream } from '../../linux/stream.js';
import { recoverDisabled } from '../../linux/uvc-disabled.js';
import type { Diagnostic } from '../../support/diagnostic.js';
import {
  CameraError,
  ioctlFault,
  notReadyFault,
  priorityFault,
  translated,
} from '../camera-error.js';
import type { Observer, Reading, Session } from '../camera.js';
import type { VendorControls } from '../vendor/vendor-controls.js';
import { observeNode } from './observe-node.js';

/** How to reach a node, and what it is. A sub-device has no capability. */
export interface NodeAccess {
  readonly capability: Capability | undefined;
  readonly openDevice: () => Promise<Device>;
  readonly vendor?: VendorControls | undefined;
}

/** A camera behind a kernel driver, with any vendor controls beside the driver's own. */
export class LiveSession implements Session {
  readonly standardFirst: boolean;
  readonly device: Device;
  readonly #isUvc: boolean;

  constructor(
    device: Device,
    readonly node: NodeAccess,
  ) {
    this.device = withTimeoutLimit(device);
    node.vendor?.expire();
    this.#isUvc = node.capability?.driver === 'uvcvideo';
    // There, the first query of each control costs four USB transfers.
    this.standardFirst = this.#isUvc;
  }

  #fault(caught: unknown): CameraError {
    const fault = ioctlFault(caught);
    return this.#isUvc && fault.kind === 'busy' ? notReadyFault() : fault;
  }

  /** A control's own failure as a result; the whole camera's as a rejection. */
  readonly #asReading = (caught: unknown): CameraError => {
    const fault = this.#fault(caught);
    if (fault.isFatal) throw fault;
    return fault;
  };

  readonly #reject = (caught: unknown): never => {
    throw this.#fault(caught);
  };

  #asMeant(control: Control): Control {
    return asMeantBy(this.node.capability?.driver ?? '', control);
  }

  async enumerate({ vendor } = { vendor: true }): Promise<Control[]> {
    const controls: Control[] = [];
    for (const control of await translated(enumerateControls(this.device))) {
      const mayRecover = this.#isUvc && has(control, 'disabled');
      const recovered = mayRecover && (await translated(recoverDisabled(this.device, control)));
      controls.push(this.#asMeant(recovered || control));
    }
    if (!vendor || !this.node.vendor) return controls;
    return [...controls, ...(await translated(this.node.vendor.enumerate(this.device)))];
  }

  query(id: number): Promise<Control | undefined> {
    const { vendor } = this.node;
    const answer = vendor?.has(id) ? vendor.query(this.device, id) : this.#queryDriver(id);
    return answer.then((control) => control && this.#asMeant(control), this.#reject);
  }

  async #queryDriver(id: number): Promise<Control | undefined> {
    const control = await queryControl(this.device, id);
    if (!this.#isUvc || !control || !has(control, 'disabled')) return control;
    // An older uvcvideo fails such a query itself.
    return (
      (await recoverDisabled(this.device, control)) ??
      this.#reject(new CameraError('transient', 'EIO'))
    );
  }

  certainId(name: string): number | undefined {
    return this.standardFirst ? (likelyId(name) ?? this.node.vendor?.idOf(name)) : undefined;
  }

  vendorNames(): string[] {
    return this.node.vendor?.names() ?? [];
  }

  vendorWarnings(): readonly Diagnostic[] {
    return this.node.vendor?.warnings ?? [];
  }

  async read(controls: readonly Control[]): Promise<Map<number, Reading>> {
    const ordinary = controls.filter((control) => !isVendor(control));
    const together =
      ordinary.length > 0 ? await getValues(this.device, ordinary).catch(this.#asReading) : [];
    const readings = new Map<number, Reading>();
    for (const control of controls) {
      const value = Array.isArray(together) ? together[ordinary.indexOf(control)] : undefined;
      readings.set(control.id, value ?? (await this.#readAlone(control).catch(this.#asReading)));
    }
    return readings;
  }

  async #readAlone(control: Control): Promise<Value> {
    if (this.node.vendor && isVendor(control))
      return this.node.vendor.read(this.device, control.id);
    const [value = 0n] = await getValues(this.device, [control]);
    return value;
  }

  readDefault(control: Control): Promise<Value | undefined> {
    return getWhich(this.device, control, 'default').catch(
      (caught: unknown) => void this.#asReading(caught),
    );
  }

  async write(changes: readonly Change[]): Promise<void> {
    const ordinary = changes.filter(({ control }) => !isVendor(control));
    // Priority does not bar a vendor request, and a profile should not land in part for that.
    if (ordinary.length === 0) await this.#requirePriority();
    else
      await setValues(this.device, ordinary).catch(async (caught: unknown) => {
        if (ioctlFault(caught).kind === 'busy') await this.#requirePriority();
        this.#reject(caught);
      });
    for (const { control, value } of changes.filter((each) => isVendor(each.control)))
      await this.node.vendor?.write(this.device, control.id, Number(value)).catch(this.#reject);
  }

  async #requirePriority(): Promise<void> {
    if (await translated(isOutranked(this.device))) throw priorityFault();
  }

  get #bufferType(): number {
    return this.node.capability?.bufferType ?? 0;
  }

  formats(): Promise<FormatChoice[]> {
    return translated(enumerateFormats(this.device, this.#bufferType));
  }

  format(): Promise<Format> {
    return translated(getFormat(this.device, this.#bufferType));
  }

  /** On a handle of its own, since the call can make its handle the camera's owner. */
  async setFormat(format: Format): Promise<void> {
    const device = await this.node.openDevice();
    try {
      await translated(setFormat(device, this.#bufferType, format));
    } finally {
      await device.close();
    }
  }

  async isStreaming(): Promise<boolean> {
    const { capability } = this.node;
    return capability !== undefined && translated(isStreaming(this.device, capability));
  }

  observe(ids: readonly number[]): Promise<Observer> {
    return translated(observeNode(this.device, this.node, ids));
  }

  get noFrames(): Session['noFrames'] {
    if (this.node.capability?.kind !== 'capture') return 'not-capture';
    return this.#bufferType === CONSTANTS.V4L2_BUF_TYPE_VIDEO_CAPTURE ? undefined : 'multi-planar';
  }

  stream<T>(format: Format, use: (stream: Stream) => Promise<T>): Promise<T> {
    return translated(withStream(this.device, format, use));
  }

  close(): Promise<void> {
    return this.device.close();
  }
}
