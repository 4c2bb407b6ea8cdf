// What tests use inside the guest.
export { cleanUp } from './cleanup.js';
export { folderWith, profileFile, write } from './files.js';
export { camprofile, run, sh, start, USERS } from './processes.js';
export { addUdevRule } from './udev-rule.js';
export { beginPlug, FOLLOW_UPS_SECONDS, plug } from './usbcam.js';
export {
  getControls,
  getFormat,
  loadVivid,
  setControls,
  stream,
  udevSettled,
  v4l2ctl,
} from './v4l2.js';
export { sleep, waitFor } from './wait.js';
export {
  assertLeftAlone,
  assertNoWrites,
  Daemon,
  OBSERVATION_MS,
  STREAM_FOLLOW_UPS_MS,
  watch,
} from './daemon.js';
export { listControls, readArray } from './listing.js';
export { controlIn, statuses } from './report.js';
export { DEFAULT_FORMAT, LARGE_FORMAT, MODES, STUDIO, VALUES, webcamProfile } from './studio.js';
export { tally, traceIoctls } from './trace.js';
export { containerNode, openApp, useMicrophone } from './programs.js';
export { installService } from './service.js';
export { shareDaemon } from './shared-daemon.js';
export { rehearseSuspend } from './suspend.js';
