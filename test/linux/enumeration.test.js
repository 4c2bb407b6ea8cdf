import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { withSession } from '../../src/camera/camera.js';
import { applyControls, stateOf } from '../support/cameras.js';
import { byName } from '../support/cli.js';
import { failing, fakeWebcam, ID, liveCamera, WEBCAM_CONTROLS } from '../support/fake-cameras.js';
import { FakeDriver, refuse } from '../support/fake-driver.js';

const enumerate = async (driver) =>
  withSession(await liveCamera(driver), (session) => session.enumerate());
const namesOn = async (driver) => (await enumerate(driver)).map(({ name }) => name);
const idsOf = (controls) => controls.map(({ id }) => id);
const PRIVATE = 0x08000000;
const QUERIES = /^VIDIOC_QUERY(_EXT_)?CTRL$/;

describe('the three methods', () => {
  const controls = [
    { id: 0x00980001, label: 'Picture Controls', type: 'class' },
    { id: ID.brightness, label: 'Brightness' },
    { id: ID.contrast, label: 'Contrast', flags: ['disabled'] },
    { id: ID.gain, label: 'Gain (dB/100)' },
    { id: ID.own, label: 'Matrix', type: 'u8', dims: [2, 2] },
    { id: ID.zoom, label: 'Zoom, Absolute' },
  ];

  test('QUERY_EXT_CTRL finds compound controls, and a class is a heading', async () => {
    const found = await enumerate(new FakeDriver(controls));
    expect(found.map(({ name, heading }) => `${heading}: ${name}`)).toEqual([
      'Picture Controls: brightness',
      'Picture Controls: contrast',
      'Picture Controls: gain_db_100',
      'Picture Controls: matrix',
      'Camera Controls: zoom_absolute',
    ]);
  });

  test.each(['ENOTTY', 'EINVAL'])('QUERYCTRL takes over after %s', async (errno) => {
    const driver = new FakeDriver(controls, { lacks: { VIDIOC_QUERY_EXT_CTRL: errno } });
    expect(await namesOn(driver)).toEqual([
      'brightness',
      'contrast',
      'gain_db_100',
      'zoom_absolute',
    ]);
  });

  test('the scan goes past gaps and DISABLED controls, and ends at a gap in the private ids', async () => {
    const privates = [
      { id: PRIVATE, label: 'First' },
      { id: PRIVATE + 1, label: 'Retired', flags: ['disabled'] },
      { id: PRIVATE + 2, label: 'Third' },
      { id: PRIVATE + 4, label: 'Beyond' },
    ];
    const old = { lacks: { VIDIOC_QUERY_EXT_CTRL: 'ENOTTY' }, knowsNext: false };
    expect(await namesOn(new FakeDriver([...controls, ...privates], old))).toEqual([
      ...['brightness', 'contrast', 'gain_db_100'],
      ...['first', 'retired', 'third'],
    ]);
  });

  test.each(['ENOTTY', 'EINVAL'])(
    'a mode wakes its control without QUERY_EXT_CTRL (%s)',
    async (errno) => {
      const driver = fakeWebcam({ driver: 'old', lacks: { VIDIOC_QUERY_EXT_CTRL: errno } });
      await applyControls(await liveCamera(driver), { focus_absolute: 30, focus_auto: 'off' });
      expect(driver.control(ID.focus).value).toBe(30n);
    },
  );

  test('QUERYCTRL tells no 64-bit range, so the value is left to the driver', async () => {
    const wide = [{ id: ID.own, label: 'Wide', type: 'int64', max: 2n ** 62n }];
    const driver = new FakeDriver(wide, { lacks: { VIDIOC_QUERY_EXT_CTRL: 'ENOTTY' } });
    const { warnings } = await applyControls(await liveCamera(driver), { wide: 2 ** 40 });
    expect(warnings).toMatchObject([{ code: 'unknown-range' }]);
    expect(driver.state()).toEqual({ Wide: 2n ** 40n });
  });

  test('a node without controls has none', async () => {
    const lacks = { VIDIOC_QUERY_EXT_CTRL: 'ENOTTY', VIDIOC_QUERYCTRL: 'ENOTTY' };
    expect(await enumerate(new FakeDriver([], { lacks }))).toEqual([]);
  });
});

describe('failing queries', () => {
  test('no mix of broken controls hides another control', async () => {
    const vendors = [0x0a046d05, 0x0a046d06].map((id) => ({ id, label: `Vendor ${id}` }));
    const headings = [0x00980001, 0x009a0001].map((id) => ({ id, label: 'Class', type: 'class' }));
    const ids = idsOf([...WEBCAM_CONTROLS, ...vendors]);
    const property = fc.asyncProperty(
      fc.subarray(ids),
      fc.boolean(),
      async (broken, hasClasses) => {
        const fault = (call) => QUERIES.test(call.request) && broken.includes(call.ids[0]) && 'EIO';
        const found = await enumerate(
          fakeWebcam({ fault }, [...vendors, ...(hasClasses ? headings : [])]),
        );
        expect(idsOf(found)).toEqual(ids);
        expect(idsOf(found.filter(({ limits }) => !limits))).toEqual(broken);
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 150 });
  });

  test.each([ID.contrast, ID.exposureAuto])(
    'a query of %i that fails once loses nothing',
    async (id) => {
      const fault = failing(QUERIES, id, 'EPIPE', 1);
      expect(await enumerate(fakeWebcam({ fault }))).toEqual(await enumerate(fakeWebcam()));
    },
  );

  test('a control that cannot be described can still be set, with a warning', async () => {
    const driver = fakeWebcam({ fault: failing(QUERIES, ID.gain, 'EIO') });
    const report = await applyControls(await liveCamera(driver), { gain: 7 });
    expect([byName(report), report.warnings[0].code]).toEqual([
      { gain: 'changed' },
      'unknown-range',
    ]);
  });

  test('pan and tilt that time out do not hide the rest', async () => {
    const fault = ({ ids }) => (ids.includes(ID.pan) || ids.includes(ID.tilt)) && 'ETIMEDOUT';
    const state = await stateOf(await liveCamera(fakeWebcam({ fault })));
    expect(Object.keys(state)).toHaveLength(WEBCAM_CONTROLS.length - 2);
  });

  test('a camera that answers nothing is given up after a few timeouts', async () => {
    let timeouts = 0;
    const fault = ({ ids }) => ids.length > 0 && ++timeouts && 'ETIMEDOUT';
    await expect(enumerate(fakeWebcam({ fault }))).rejects.toThrow('the camera does not answer');
    expect(timeouts).toBe(4);
  });

  test('a driver that fails every query has no invented controls', async () => {
    const fault = ({ request }) => QUERIES.test(request) && 'EIO';
    await expect(enumerate(fakeWebcam({ fault }))).rejects.toThrow('the camera failed the request');
  });

  test('a driver that ends its list with the wrong errno has just its controls', async () => {
    const fault = ({ request, ids }) => QUERIES.test(request) && ids.length === 0 && 'ERANGE';
    expect(idsOf(await enumerate(fakeWebcam({ fault })))).toEqual(idsOf(WEBCAM_CONTROLS));
  });
});

describe('endless drivers', () => {
  const answering = (idFor) => {
    const answer = (buffer) => {
      buffer.writeUInt32LE(idFor(buffer.readUInt32LE(0)) >>> 0, 0);
      buffer.writeUInt32LE(1, 4);
    };
    return new FakeDriver([], {
      more: { VIDIOC_QUERY_EXT_CTRL: answer, VIDIOC_QUERYCTRL: answer },
    });
  };

  test.each([
    ['repeats one id', () => ID.brightness, 1],
    ['goes backwards', (id) => (id & 0xffffff ? ID.brightness : ID.gain), 1],
    ['always has one more', (id) => (id & 0x0fffffff) + 1, 4096],
    ['accepts any id', (id) => id, 4096],
    [
      'fails between its endless controls',
      (id) => (id % 2 ? refuse('EIO') : (id & 0x0fffffff) + 1),
      4096,
    ],
  ])('one that %s', async (_, idFor, most) => {
    const driver = answering(idFor);
    const { length } = await enumerate(driver);
    expect(length).toBeGreaterThan(0);
    expect(length).toBeLessThanOrEqual(most);
    expect(driver.calls.length).toBeLessThan(10_000);
  });

  test('a menu whose maximum is 2^31 is not asked for to the end', async () => {
    const menu = { id: ID.own, label: 'Huge', type: 'menu', menu: ['a', 'b'], max: 2 ** 31 - 1 };
    const driver = new FakeDriver([menu]);
    expect((await enumerate(driver))[0].menu).toHaveLength(2);
    expect(driver.calls.length).toBeLessThan(2000);
  });
});

describe('menus', () => {
  const menuOf = async (control, options) =>
    (await enumerate(new FakeDriver([{ id: ID.own, label: 'Menu', ...control }], options)))[0];

  test('holes are left out, and the minimum need not be 0', async () => {
    const { menu } = await menuOf({ type: 'menu', menu: { 2: 'Two', 5: 'Five' } });
    expect(menu).toEqual([
      { index: 2, label: 'Two' },
      { index: 5, label: 'Five' },
    ]);
  });

  test("an integer menu's labels are exact 64-bit values", async () => {
    const { menu } = await menuOf({ type: 'intmenu', menu: [-4000, 2n ** 63n - 1n] });
    expect(menu.map(({ label }) => label)).toEqual(['-4000', '9223372036854775807']);
  });

  test('a label that fills its field is read to the end and no further', async () => {
    const { menu } = await menuOf({ type: 'menu', menu: ['x'.repeat(32)] });
    expect(menu[0].label).toBe('x'.repeat(32));
  });

  test.each(['EIO', 'ENOTTY', 'EINVAL'])(
    "QUERYMENU's %s leaves the standard's items",
    async (errno) => {
      const driver = fakeWebcam({ lacks: { VIDIOC_QUERYMENU: errno } });
      await applyControls(await liveCamera(driver), { power_line_frequency: '50 Hz' });
      expect(driver.control(ID.powerLine).value).toBe(1n);
    },
  );

  test('a menu whose minimum is above its maximum is left to the driver', async () => {
    const lying = {
      id: ID.own,
      label: 'Mode',
      type: 'menu',
      min: 3,
      max: 0,
      menu: ['a', 'b'],
      value: 0,
    };
    const report = await applyControls(await liveCamera(new FakeDriver([lying])), { mode: 1 });
    expect(byName(report)).toEqual({ mode: 'changed' });
    expect(report.warnings[0].message).toContain('impossible range 3..0');
  });
});
