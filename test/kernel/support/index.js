// What tests use inside the guest.
export { cleanUp } from './cleanup.js';
export { folderWith, profileFile, write } from './files.js';
export { camprofile, run, sh, start, USERS } from './processes.js';
export { beginPlug, plug } from './usbcam.js';
export { getControls, loadVivid, setControls, stream, udevSettled, v4l2ctl } from './v4l2.js';
export { sleep, waitFor } from './wait.js';
