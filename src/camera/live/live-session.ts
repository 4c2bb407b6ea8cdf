import { type Control, isVendor } from '../../control/control.js';
import type { Format, FormatChoice } from '../../control/format.js';
import type { Stream } from '../../control/frame.js';
import { likelyId } from '../../control/names.js';
import type { Change, Value } from '../../control/value.js';
import { CONSTANTS } from '../../linux/abi.js';
import type { Capability } from '../../linux/capability.js';
import { getDefault, getValues, setValues } from '../../linux/control-values.js';
import { type Device, withTimeoutLimit } from '../../linux/device.js';
import { enumerateControls } from '../../linux/enumerate-controls.js';
import { enumerateFormats, getFormat, setFormat } from '../../linux/formats.js';
import { queryControl } from '../../linux/query-control.js';
import { isStreaming } from '../../linux/stream-state.js';
import { withStream } from '../../linux/stream.js';
import { type CameraError, ioctlFault, translated } from '../camera-error.js';
import type { Observer, Reading, Session } from '../camera.js';
import type { VendorControls } from '../vendor/vendor-controls.js';
import { observeNode } from './observe-node.js';

/** How to reach a node, and what it is. A sub-device has no capability. */
export interface NodeAccess {
  readonly capability: Capability | undefined;
  readonly openDevice: () => Promise<Device>;
  readonly vendor?: VendorControls | undefined;
}

/** A control's own failure as a result; the whole camera's as a rejection. */
function asReading(caught: unknown): CameraError {
  const fault = ioctlFault(caught);
  if (fault.isFatal) throw fault;
  return fault;
}

/** A camera behind a kernel driver, with any vendor controls beside the driver's own. */
export class LiveSession implements Session {
  readonly standardFirst: boolean;
  readonly device: Device;

  constructor(
    device: Device,
    readonly node: NodeAccess,
  ) {
    this.device = withTimeoutLimit(device);
    // There, the first query of each control costs four USB transfers.
    this.standardFirst = node.capability?.driver === 'uvcvideo';
  }

  async enumerate({ vendor } = { vendor: true }): Promise<Control[]> {
    const controls = await translated(enumerateControls(this.device));
    for (const id of vendor ? (this.node.vendor?.ids() ?? []) : []) {
      const control = await this.query(id);
      if (control) controls.push(control);
    }
    return controls;
  }

  query(id: number): Promise<Control | undefined> {
    const { vendor } = this.node;
    return translated(
      vendor && id < 0 ? vendor.query(this.device, id) : queryControl(this.device, id),
    );
  }

  certainId(name: string): number | undefined {
    return this.standardFirst ? (likelyId(name) ?? this.node.vendor?.idOf(name)) : undefined;
  }

  vendorNames(): string[] {
    return this.node.vendor?.names() ?? [];
  }

  async read(controls: readonly Control[]): Promise<Map<number, Reading>> {
    const ordinary = controls.filter((control) => !isVendor(control));
    const together =
      ordinary.length > 0 ? await getValues(this.device, ordinary).catch(asReading) : [];
    const readings = new Map<number, Reading>();
    for (const control of controls) {
      const value = Array.isArray(together) ? together[ordinary.indexOf(control)] : undefined;
      readings.set(control.id, value ?? (await this.#readAlone(control).catch(asReading)));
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
    return getDefault(this.device, control).catch((caught: unknown) => void asReading(caught));
  }

  async write(changes: readonly Change[]): Promise<void> {
    const ordinary = changes.filter(({ control }) => !isVendor(control));
    if (ordinary.length > 0) await translated(setValues(this.device, ordinary));
    for (const { control, value } of changes) {
      if (this.node.vendor && isVendor(control))
        await translated(this.node.vendor.write(this.device, control.id, Number(value)));
    }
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
