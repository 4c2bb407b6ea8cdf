import { fakeWebcam } from '../support/fake-cameras.js';
import { machine } from '../support/machine.js';

/** A machine with one webcam, and a profile `p.yaml` for it. */
export function desk(files = {}, options = {}) {
  const driver = fakeWebcam({ card: 'Desk Cam', ...options });
  return {
    driver,
    ...machine({ video0: driver }, { 'p.yaml': 'controls:\n  gain: 7\n', ...files }),
  };
}
