/** Why a camera is missing, or cannot be opened. */
import { existsSync, statSync } from 'node:fs';
import { userInfo } from 'node:os';
import { faultDiagnostics } from '../camera/camera-error.js';
import { type Camera, cameraTitle } from '../camera/camera.js';
import { aclOf } from '../linux/file-access.js';
import { listNodes } from '../linux/sysfs.js';
import { type Diagnostic, error } from '../support/diagnostic.js';
import { attempt } from '../support/system-error.js';
import { groupOf, videoGid } from '../install/groups.js';
import { shellWord } from '../install/quoting.js';
import { type Check, namesIn, textOf, withFix } from './finding.js';

const USB_DEVICES = '/sys/bus/usb/devices';
const [READ_WRITE, VIDEO_CLASS, CONTROL_SUBCLASS] = [0o6, '0e', '01'];

/** Whether the members of `video`, as the service is, may open the node. */
export function isOpenToVideo(path: string): boolean {
  const [stats, video] = [attempt(() => statSync(path)), videoGid()];
  const allows = (permissions: number): boolean => (permissions & READ_WRITE) === READ_WRITE;
  if (!stats || allows(stats.mode)) return true;
  const isListed = aclOf(path).some(
    ({ tag, id, permissions }) => tag === 'group' && id === video && allows(permissions),
  );
  return allows(stats.mode >> 3) && (stats.gid === video || isListed);
}

export function openToVideo(path: string): string[] {
  return [
    `sudo chgrp video ${shellWord(path)} && sudo chmod g+rw ${shellWord(path)}`,
    'If that does not last, a udev rule sets another GROUP or MODE: grep -r video /etc/udev/rules.d',
  ];
}

function refusal(path: string): Diagnostic {
  const finding = (cause: string, ...fix: string[]): Diagnostic => ({
    ...withFix(error('permission', `no permission to open ${path}: ${cause}`), ...fix),
    camera: path,
  });
  const { gid = 0, mode = 0 } = attempt(() => statSync(path)) ?? {};
  const group = groupOf(gid);
  const name = group?.name ?? String(gid);
  const isForGroup = ((mode >> 3) & READ_WRITE) === READ_WRITE;
  if (process.getuid?.() === 0 || (isForGroup && process.getgroups?.().includes(gid)))
    return finding(
      `its mode lets you, so a container or a sandbox is in the way; give it the node, as with "docker run --device ${path}" or a unit's DeviceAllow=`,
    );
  if (gid === 0 || !isForGroup)
    return finding(
      `it has the group ${name} and the mode ${(mode & 0o777).toString(8)}, where video and 660 are usual; run:`,
      ...openToVideo(path),
    );
  const user = attempt(() => userInfo().username);
  return user && group?.members.includes(user)
    ? finding(
        `you joined the group ${name} after this login; log in again, or run:`,
        `newgrp ${shellWord(name)}`,
      )
    : finding(
        `you are not in its group, ${name}; run this, and log in again:`,
        `sudo usermod -aG ${shellWord(name)} ${user ? shellWord(user) : '$USER'}`,
      );
}

/** USB cameras that no driver has taken, and nodes that a container was not given. */
function unseenCameras(): Diagnostic[] {
  const attribute = (name: string, key: string): string =>
    textOf(`${USB_DEVICES}/${name}/${key}`).trim();
  const driverless = namesIn(USB_DEVICES).filter(
    (name) =>
      attribute(name, 'bInterfaceClass') === VIDEO_CLASS &&
      attribute(name, 'bInterfaceSubClass') === CONTROL_SUBCLASS &&
      !existsSync(`${USB_DEVICES}/${name}/driver`),
  );
  const absent = listNodes()
    .map((node) => `/dev/${node}`)
    .filter((path) => !existsSync(path));
  return [
    ...driverless.map((name) =>
      withFix(
        error(
          'camera',
          `the camera on USB port ${name.replace(/:.*/, '')} has no driver; load it, plug the camera in again, and see what the kernel says:`,
        ),
        'sudo modprobe uvcvideo; sudo dmesg | grep -i uvc',
      ),
    ),
    ...absent.map((path): Diagnostic => ({
      ...error(
        'camera',
        `the kernel has ${path}, but /dev here lacks it; if this is a container, start it with "--device ${path}"`,
      ),
      severity: 'warning',
    })),
  ];
}

/** `isWhole`: these are all of the machine's cameras, so any other is worth a word. */
export function checkCameras(cameras: readonly Camera[], isWhole: boolean): Check {
  const faults = cameras.flatMap(({ fault, path }) =>
    fault?.kind === 'permission' ? [refusal(path)] : fault ? faultDiagnostics(fault, path) : [],
  );
  return {
    topic: 'cameras',
    summary: cameras.map(cameraTitle).join(', ') || 'none',
    findings: [...faults, ...(isWhole ? unseenCameras() : [])],
  };
}
