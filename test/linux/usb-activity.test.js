import { rmSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { usbActivityReader } from '../../src/linux/usb-activity.js';
import { tempFolder } from '../support/folders.js';

test('transfers, sleep and the time since the plug are read from sysfs, until the device goes', () => {
  const folder = tempFolder({
    urbnum: '12345\n',
    'power/runtime_status': 'suspended\n',
    'power/connected_duration': '8000\n',
  });
  const read = usbActivityReader(folder);
  expect({ ...read() }).toEqual({ transfers: 12345, isAsleep: true, connectedMs: 8000 });
  writeFileSync(`${folder}/urbnum`, '-7\n');
  writeFileSync(`${folder}/power/runtime_status`, 'active\n');
  rmSync(`${folder}/power/connected_duration`);
  expect({ ...read() }).toEqual({ transfers: -7, isAsleep: false, connectedMs: undefined });
  rmSync(`${folder}/urbnum`);
  expect(read()).toBeUndefined();
});
