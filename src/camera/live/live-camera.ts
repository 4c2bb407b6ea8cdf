import { type Capability, queryCapability } from '../../linux/capability.js';
import { type Device, openDevice } from '../../linux/device.js';
import {
  isLikelyMetadata,
  nodeInfo,
  type NodeInfo,
  udevCapabilities,
  usbDescriptors,
} from '../../linux/sysfs.js';
import { usbActivityReader } from '../../linux/usb-activity.js';
import { openInTurn } from '../../linux/wake-in-turn.js';
import { CameraError, ioctlFault, openFault } from '../camera-error.js';
import type { Camera, Identity } from '../camera.js';
import { LiveSession } from './live-session.js';
import { VendorControls } from '../vendor/vendor-controls.js';

export interface LiveCamera extends Camera {
  open(): Promise<LiveSession>;
}

function identityOf(
  { name, driver, index, parent, usb }: NodeInfo,
  kind: string,
  capability?: Capability,
): Identity {
  return {
    name: capability?.card ?? name,
    nodeName: name,
    driver: capability?.driver ?? driver,
    usb: usb?.id ?? '',
    serial: usb?.serial ?? '',
    port: usb?.port ?? '',
    interface: usb?.interface.toString() ?? '',
    index: index.toString(),
    bus: kind === 'subdev' ? parent : capability?.bus,
    kind,
  };
}

/** Without QUERYCAP: udev's verdict, or else the driver's habit. */
function guessKind(node: string, info: NodeInfo): string | undefined {
  const found = udevCapabilities(node);
  if (found === undefined) return isLikelyMetadata(info) ? undefined : 'capture';
  return found.includes(':capture:') ? 'capture' : found.includes('output:') ? 'output' : undefined;
}

/**
 * The camera at a V4L2 node, or undefined if that is a metadata node or has gone. A node that cannot
 * be opened is still a camera, with a `fault`, so that the user learns why.
 */
export async function identify(
  node: string,
  path = `/dev/${node}`,
  open = openDevice,
): Promise<LiveCamera | undefined> {
  const info = nodeInfo(node);
  const isSubdevice = node.startsWith('v4l-subdev');
  const openNode = (): Promise<Device> =>
    openInTurn(info.usb, () => open(path)).catch((caught: unknown) => {
      throw openFault(caught);
    });

  let capability: Capability | undefined;
  let fault: CameraError | undefined;
  try {
    // Opening a lens or a sensor can power it up, and sysfs says all that there is to know.
    const device = isSubdevice ? undefined : await openNode();
    capability = device && (await queryCapability(device).finally(() => device.close()));
  } catch (caught) {
    fault = ioctlFault(caught);
  }
  const kind = isSubdevice ? 'subdev' : capability ? capability.kind : guessKind(node, info);
  if (kind === undefined || fault?.kind === 'gone' || fault?.kind === 'unsupported')
    return undefined;

  const { usb } = info;
  const vendor =
    usb && capability?.driver === 'uvcvideo'
      ? new VendorControls(usb, () => usbDescriptors(usb))
      : undefined;
  return {
    path,
    identity: identityOf(info, kind, capability),
    described: false,
    fault,
    ...(usb && { firmware: usb.firmware, usbActivity: usbActivityReader(usb.folder) }),
    async open() {
      if (!fault)
        return new LiveSession(await openNode(), { capability, openDevice: openNode, vendor });
      // The fault may have passed, but its formats and vendor controls depend on what we then missed.
      const again = await identify(node, path, open);
      if (!again || again.fault) throw again?.fault ?? new CameraError('gone');
      return again.open();
    },
  };
}
