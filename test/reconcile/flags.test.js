import { describe, expect, test } from 'vitest';
import { parseAssignments } from '../../src/profile/parse-assignments.js';
import { reconcile } from '../../src/reconcile/reconcile.js';
import { reset } from '../../src/operations/reset.js';
import { applyControls, reportOn, savedText } from '../support/cameras.js';
import { byName } from '../support/cli.js';
import { failing, ID, liveCamera } from '../support/fake-cameras.js';
import { FakeDriver } from '../support/fake-driver.js';

/** A driver with the control `it`, at 5 with the default 0, and a plain `gain`. */
async function having(control, options) {
  const it = { id: ID.own, label: 'It', value: 5, ...control };
  const driver = new FakeDriver([it, { id: ID.gain, label: 'Gain' }], options);
  return { driver, camera: await liveCamera(driver) };
}

const set = (camera, ...args) =>
  reportOn(camera, (session) =>
    reconcile(session, { layers: [parseAssignments(args)] }, { mode: 'apply', actions: true }),
  );

describe.each([
  ['disabled', { flags: ['disabled'] }],
  ['disabled', { flags: ['disabled', 'read-only', 'inactive', 'volatile'] }],
  ['read-only', { flags: ['read-only', 'inactive', 'volatile'] }],
  ['action', { type: 'button', flags: ['write-only', 'execute-on-write', 'inactive'] }],
  ['action', { id: ID.panRelative }],
  ['action', { id: 0x009a0920 }],
  ['inactive', { flags: ['inactive', 'volatile'] }],
  ['volatile', { flags: ['volatile'] }],
])('skipped as %s: %j', (reason, control) => {
  test('apply goes on without it, and --strict makes it an error', async () => {
    const { driver, camera } = await having(control);
    const report = await applyControls(camera, { it: 1, gain: 2 });
    expect(report).toMatchObject({ controls: [{ status: 'skipped', reason }, {}], errors: [] });
    expect(driver.written()).toEqual(['Gain']);
    const strict = await applyControls(camera, { it: 1 }, { mode: 'check', strict: true });
    expect(strict.errors).toMatchObject([{ code: 'skipped', line: 2 }]);
  });

  test('save and reset leave it out', async () => {
    const { driver, camera } = await having(control);
    expect(await savedText(camera, { all: true })).not.toMatch(/^ *it:/m);
    expect((await reportOn(camera, (session) => reset(session, []))).errors).toEqual([]);
    expect(driver.writes).toEqual([]);
  });
});

test.each([[['write-only']], [['volatile', 'execute-on-write']]])(
  '%j is written every time, is unverifiable, and is never drift',
  async (flags) => {
    const { driver, camera } = await having({ flags });
    const report = await applyControls(camera, { it: 5 });
    expect(report).toMatchObject({ controls: [{ status: 'unverifiable' }], changed: false });
    expect(byName(await applyControls(camera, { it: 9 }, { mode: 'check' }))).toEqual({
      it: 'unverifiable',
    });
    expect(driver.writes).toMatchObject([{ value: 5n }]);
    expect(await savedText(camera)).not.toContain('it:');
  },
);

test('a write-only control is never read', async () => {
  const { driver, camera } = await having({ flags: ['write-only'] });
  await applyControls(camera, { it: 1 });
  await savedText(camera);
  const reads = driver.calls.filter(({ request }) => request.startsWith('VIDIOC_G_'));
  expect(reads.flatMap(({ ids }) => ids)).toEqual([ID.gain]);
});

test('GRABBED is "in use", unless the value is right already, and stops no other control', async () => {
  const { camera } = await having({ flags: ['grabbed'] });
  const report = await applyControls(camera, { it: 1, gain: 2 });
  expect(byName(report)).toEqual({ it: 'failed', gain: 'changed' });
  expect(report.errors[0].message).toContain('in use');
  expect(byName(await applyControls(camera, { it: 5 }))).toEqual({ it: 'ok' });
});

test('SLIDER changes nothing', async () => {
  const { camera } = await having({ flags: ['slider'] });
  expect(byName(await applyControls(camera, { it: 1 }))).toEqual({ it: 'changed' });
});

test.each(['update', 'modify-layout'])('%s goes first, in a call of its own', async (flag) => {
  const { driver, camera } = await having({ flags: [flag] });
  await applyControls(camera, { gain: 2, it: 1 });
  expect(driver.written()).toEqual(['It', 'Gain']);
  expect(driver.writes[0].call).toBeLessThan(driver.writes[1].call);
});

test('set sends an unchanged value only to an EXECUTE_ON_WRITE control; apply to none', async () => {
  const { driver, camera } = await having({ flags: ['execute-on-write'] });
  await applyControls(camera, { it: 5, gain: 0 });
  expect(driver.writes).toEqual([]);
  await set(camera, 'it=5', 'gain=0');
  expect(driver.written()).toEqual(['It']);
});

describe.each(['EINVAL', 'EACCES'])('a kernel that refuses with %s', (refusal) => {
  test('has its button pressed once by set, and never read', async () => {
    const { driver, camera } = await having({ type: 'button' }, { refusal });
    expect(await set(camera, 'it')).toMatchObject({ errors: [], warnings: [] });
    expect(driver.written()).toEqual(['It']);
  });

  test("has its refusal of an unflagged control told in the camera's terms", async () => {
    const { camera } = await having({}, { fault: failing(/S_EXT/, ID.own, refusal) });
    const report = await applyControls(camera, { it: 1, gain: 2 });
    expect(byName(report)).toEqual({ it: 'failed', gain: 'changed' });
    expect(report.errors[0].message).toMatch(/^it was not set: the camera refuses it/);
  });
});

test('an action that seems to fail is not performed again', async () => {
  const { driver, camera } = await having(
    { type: 'button' },
    { fault: failing(/S_EXT/, ID.own, 'EIO') },
  );
  expect(byName(await set(camera, 'it', 'gain=1'))).toEqual({ it: 'failed', gain: 'changed' });
  expect(
    driver.calls.filter(({ request, ids }) => /S_EXT/.test(request) && ids.includes(ID.own)),
  ).toHaveLength(1);
});
