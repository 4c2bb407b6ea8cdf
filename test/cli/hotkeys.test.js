// What a hotkey or a script needs: steps, toggles, and values that can be put back.
import { describe, expect, test } from 'vitest';
import { byName } from '../support/cli.js';
import { fakeWebcam, ID } from '../support/fake-cameras.js';
import { machine } from '../support/machine.js';
import { desk } from './desk.js';

const CAMERA = `
brightness 0x00980900 (int) : min=0 max=255 step=1 default=128 value=128
power_line_frequency 0x00980918 (menu) : min=0 max=2 default=2 value=1
  0: Disabled
  1: 50 Hz
  2: 60 Hz
stepped 0x00981902 (int) : min=3 max=100 step=10 default=3 value=53
between 0x00981903 (int) : min=0 max=100 step=10 default=0 value=14
narrow 0x00981904 (int) : min=0 max=1 step=1 default=0 value=0
wide 0x00981905 (int64) : min=0 max=9223372036854775807 step=1 default=0 value=9007199254740993
mask 0x00981906 (bitmask): max=0x80000005 default=0x00000001 value=0x80000001
text 0x00981907 (str) : min=0 max=30 step=1 value='ab' flags=has-payload
grid 0x00981908 (u8) : min=0 max=9 step=1 default=0 dims=[2][2] flags=has-payload
chain 0x00981909 (u16) : min=0 max=9 step=1 default=0 dims=[3] flags=has-payload, dynamic-array
size 0x0098190a (area) : value=1x1 flags=has-payload
box 0x0098190b (rect) : value=(0,0)/1x1 flags=has-payload
lamp 0x0098190c (menu) : min=2 max=6 default=2 value=3
  2: Off
  3: On
  6: Toggle
gapped 0x0098190d (menu) : min=1 max=7 default=1 value=1
  1: Near
  7: Far
fixed 0x0098190e (int) : min=0 max=9 step=1 default=0 value=4 flags=read-only
secret 0x0098190f (int) : min=0 max=9 step=1 default=0 flags=write-only
auto_exposure 0x009a0901 (menu) : min=0 max=3 default=3 value=1
  1: Manual Mode
  2: Shutter Priority Mode
  3: Aperture Priority Mode
exposure_time_absolute 0x009a0902 (int) : min=3 max=2047 step=1 default=250 value=250
pan_relative 0x009a0904 (int) : min=-9 max=9 step=1 default=0 flags=write-only
pan_absolute 0x009a0908 (int) : min=-36000 max=36000 step=3600 default=0 value=0
focus_automatic_continuous 0x009a090c (bool) : default=1 value=1
zoom_absolute 0x009a090d (int) : min=100 max=500 step=1 default=100 value=200
auto_exposure_bias 0x009a0913 (intmenu): min=0 max=4 default=2 value=2
  0: -1000 (0xfffffffffffffc18)
  1: -500 (0xfffffffffffffe0c)
  2: 0 (0x0)
  3: 500 (0x1f4)
  4: 1000 (0x3e8)
`;

const set = (...args) => machine({}, { 'cam.txt': CAMERA }).json('set', '-d', 'cam.txt', ...args);

describe('set', () => {
  // prettier-ignore
  test.each([
    ['brightness+=10', 138], ['brightness-=10', 118], ['brightness=+10', 10], ['brightness+=-3', 125],
    ['brightness+=0', 128], ['brightness+=0.1%', 129], ['brightness+=127', 255], ['zoom_absolute-=5%', 180],
    ['Zoom, Absolute += 0x10', 216], ['stepped+=1', 63], ['stepped-=26', 23], ['between+=1', 20], ['between-=1', 10],
    ['wide+=2', '9007199254740995'], ['exposure_time_absolute+=2.5ms', 275], ['exposure_time_absolute-=1us', 249],
    ['pan_absolute-=2°', -7200], ['pan_absolute+=1', 3600], ['power_line_frequency+=1', 2], ['gapped+=1', 7],
    ['auto_exposure_bias-=1EV', 0], ['auto_exposure_bias+=0.1EV', 3], ['auto_exposure_bias-=0.1EV', 1],
    ['focus_automatic_continuous=toggle', 0], ['narrow=Toggle', 1], ['gapped=toggle', 7], ['auto_exposure=toggle', 3],
    ['text=toggle', 'toggle'], ['lamp=toggle', 6], ['text=a+=1', 'a+=1'],
  ])('%s gives %j', async (assignment, actual) => {
    const { status, cameras, diagnostics } = await set(assignment);
    expect([status, cameras[0].controls]).toMatchObject([0, [{ actual }]]);
    expect(diagnostics).toMatchObject([{ code: 'described-camera' }]);
  });

  test.each([
    ['brightness+=128', 255, 'its maximum is 255'],
    ['brightness-=200%', 0, 'its minimum is 0'],
    ['stepped+=50', 93, 'its maximum is 93'],
    ['pan_absolute+=90°', 36000, 'its maximum is 36000 (10°)'],
    ['gapped-=1', 1, 'its minimum is Near'],
    ['auto_exposure_bias+=3EV', 4, 'its maximum is 1000 (1 EV)'],
  ])('%s stops at %i, and says so', async (assignment, actual, words) => {
    expect(await set(assignment, '--strict')).toMatchObject({
      status: 0,
      cameras: [{ controls: [{ actual }] }],
      diagnostics: [{}, { severity: 'note', message: expect.stringContaining(words) }],
    });
  });

  test.each([
    ['brightness+=', 'is missing'],
    ['brightness+=max', 'not the size of a step'],
    ['brightness+=10ms', 'this control has none'],
    ['brightness+=[1]', 'cannot be a list'],
    ['brightness=toggle', 'a control with two values'],
    ['power_line_frequency=toggle', 'power_line_frequency+=1'],
    ['mask+=1', 'cannot step'],
    ['text+=a', 'cannot step'],
    ['grid+=1', 'cannot step'],
    ['secret+=1', 'cannot be read'],
    ['pan_relative+=1', 'pan_relative=VALUE'],
    ['brightnes+=1', 'did you mean brightness'],
  ])('%s is refused, and so is the rest', async (assignment, words) => {
    expect(await set('zoom_absolute=300', assignment)).toMatchObject({
      status: 1,
      changed: false,
      errors: [{ message: expect.stringContaining(words) }],
    });
  });

  test('steps go in one argument too, and a read-only control is skipped', async () => {
    const { cameras } = await set('brightness+=10,zoom_absolute-=5%,fixed+=1');
    expect(byName(cameras[0], 'actual')).toEqual({ brightness: 138, zoom_absolute: 180, fixed: 4 });
  });

  test('each press starts from what the camera holds', async () => {
    const { run, driver } = desk();
    const press = () => run('set', 'brightness+=10', 'auto_exposure=toggle');
    await press();
    expect(driver.state()).toMatchObject({ Brightness: 138n, 'Auto Exposure': 1n });
    driver.control(ID.brightness).value = 20n;
    await press();
    expect(driver.state()).toMatchObject({ Brightness: 30n, 'Auto Exposure': 3n });
  });

  test('a skipped step does not claim to have reached the end', async () => {
    expect(await desk().run('set', 'exposure_time_absolute+=100%')).toEqual({
      status: 0,
      stdout: expect.stringMatching(/skipped .*auto_exposure=manual/),
      stderr: '',
    });
  });
});

describe('get', () => {
  test('prints a line for each name, in their order', async () => {
    expect(
      await desk().run('get', 'exposure_auto', 'Brightness', 'focus_auto', 'brightness'),
    ).toEqual({
      status: 0,
      stdout: '3\n128\n1\n128\n',
      stderr: '',
    });
  });

  test.each(['nonsense', 'secret'])('prints nothing if %s has no value', async (name) => {
    const { run } = machine({}, { 'cam.txt': CAMERA });
    expect(await run('get', 'brightness', name, '-d', 'cam.txt')).toMatchObject({
      status: 1,
      stdout: '',
      stderr: expect.stringMatching(`error: .*${name}`),
    });
  });

  // prettier-ignore
  const STRINGS = ['', ' a', 'a ', 'a b', '"a"', "'a", '[1]', '{a}', 'a,b=c', 'a,b+=1', 'a\nb', '\x1b[1m', 'toggle', '0012', 'é: #', 'a\\n', '=', '+=1'];

  // prettier-ignore
  test.each([
    ['pan_absolute', -7200], ['wide', '9007199254740995'], ['mask', 0x80000004], ['lamp', 2], ['auto_exposure_bias', 0],
    ['focus_automatic_continuous', 0], ['grid', [[1, 2], [3, 4]]], ['chain', [1, 2]], ['size', { width: 2, height: 3 }],
    ['box', { left: -1, top: 2, width: 3, height: 4 }], ['blob', { hex: '0012' }], ...STRINGS.map((text) => ['text', text]),
  ])('set takes back what it prints of %s, %j', async (name, value) => {
    const shown = await machine({}, { 'cam.txt': CAMERA }).json('show', '-d', 'cam.txt');
    const { controls } = shown.cameras[0];
    controls.push({ ...controls[0], name: 'blob', id: ID.own + 99, type: 'fwht-params', value: { hex: 'ffff' } });
    const before = JSON.stringify(shown);
    controls.find((control) => control.name === name).value = value;
    const { run, json } = machine({}, { 'before.json': before, 'after.json': JSON.stringify(shown) });
    const { stdout } = await run('get', name, '-d', 'after.json');
    expect(stdout).toMatch(name === 'text' ? /^.+\n$/ : /^\S+\n$/);
    const { cameras } = await json('set', `${name}=${stdout.slice(0, -1)}`, '-d', 'before.json');
    expect(cameras[0].controls).toMatchObject([{ status: 'changed', actual: value }]);
  });
});

test('a value that cannot be read is a warning to show, and an error to get and to a step', async () => {
  const fault = ({ request, ids }) => /_G_/.test(request) && ids?.includes(ID.own) && 'EIO';
  const video0 = fakeWebcam({ fault }, [{ id: ID.own, label: 'Shy' }]);
  const { json } = machine({ video0 });
  for (const [status, severity, ...args] of [
    [0, 'warning', 'show'],
    [1, 'error', 'get', 'shy'],
    [1, 'error', 'set', 'shy+=1'],
  ]) {
    expect(await json(...args)).toMatchObject({
      status,
      diagnostics: [{ severity, code: 'read-failed' }],
    });
  }
  expect(video0.writes).toEqual([]);
});

describe('a shipped profile', () => {
  const own = 'match: any\ncontrols: { gain: 9 }';

  test.each([
    [{}, { power_line_frequency: 1 }],
    [{ 'conf/no-flicker-50hz.yml': own }, { gain: 9 }],
    [{ 'no-flicker-50hz.yaml': own }, { gain: 9 }],
  ])('is found by its name, unless the user has %j', async (files, values) => {
    const { cameras } = await desk(files).json('apply', 'no-flicker-50hz');
    expect(byName(cameras[0], 'actual')).toEqual(values);
  });

  test('is suggested, and is never applied unasked', async () => {
    const { run, driver } = desk();
    expect((await run('apply', 'no-flicker')).stderr).toContain('did you mean no-flicker-50hz');
    expect([(await run('apply')).status, driver.writes]).toEqual([1, []]);
  });
});
