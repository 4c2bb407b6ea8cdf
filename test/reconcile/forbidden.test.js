import { expect, test } from 'vitest';
import { byName } from '../support/cli.js';
import { fakeWebcam } from '../support/fake-cameras.js';
import { refuse } from '../support/fake-driver.js';
import { inProject } from '../support/folders.js';
import { machine } from '../support/machine.js';

const SAVED = inProject('test/fixtures/9737ea7/profiles/logitech.yaml');

/** A video control interface, and in it the extension unit of Logitech's LED. */
const DESCRIPTORS = '09040000010e010000' + '14240600212de5ff30802c4e82d9f587d00540bd';

test('a profile from the first release is applied, though the kernel forbids the LED that it names', async () => {
  const driver = fakeWebcam({
    usb: { id: '046d:085e', descriptors: Buffer.from(DESCRIPTORS, 'hex') },
    more: { UVCIOC_CTRL_QUERY: () => refuse('EACCES') },
  });
  const { json } = machine({ video0: driver });
  const { status, cameras, diagnostics } = await json('apply', SAVED);
  expect([status, driver.written()]).toEqual([0, ['Gain']]);
  expect(byName(cameras[0], 'reason').logitech_led1_mode).toBe('disabled');
  const warning = {
    severity: 'warning',
    message: expect.stringContaining('allow_privacy_override'),
  };
  expect(diagnostics).toMatchObject([warning, warning]);
  expect((await json('check', SAVED)).status).toBe(0);
});
