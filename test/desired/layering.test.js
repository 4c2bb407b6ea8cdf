import { describe, expect, test, vi } from 'vitest';
import { byName } from '../support/cli.js';
import { fakeWebcam, ID } from '../support/fake-cameras.js';
import { machine } from '../support/machine.js';

const any = (controls, more = '') => `match: any\ncontrols: { ${controls} }\n${more}`;
const on = (files) => {
  const driver = fakeWebcam();
  return { driver, ...machine({ video0: driver }, files) };
};
const messages = ({ diagnostics }) => diagnostics.map(({ message }) => message);

describe('extends', () => {
  test('is relative to each file, later wins, and every value keeps its source', async () => {
    const { json } = on({
      'top.yaml': 'extends: [parts/a.yaml, parts/b.yaml]\ncontrols:\n  Gain: 4',
      'parts/a.yaml': 'extends: deep/base.yaml\ncontrols: { contrast: 2, gain: 2 }',
      'parts/b.yaml': 'controls: { "0x00980901": 3 }',
      'parts/deep/base.yaml': 'controls: { brightness: 1, contrast: 1 }',
    });
    const report = await json('apply', 'top.yaml');
    expect(byName(report.cameras[0], 'actual')).toEqual({ brightness: 1, contrast: 3, gain: 4 });
    expect(byName(report.cameras[0], 'source')).toEqual({
      brightness: 'parts/deep/base.yaml:1',
      contrast: 'parts/b.yaml:1',
      gain: 'top.yaml:3',
    });
    expect(report.diagnostics).toEqual([]);
  });

  test.each([
    [
      'by one profile',
      { 'conf/desk.yaml': 'match: any\nextends: [../bright.yaml, ../x/../sharp.yaml]' },
    ],
    [
      'after a file that extends it',
      { 'conf/desk.yaml': 'match: any\nextends: [../bright.yaml, ../base.yaml]' },
    ],
    [
      'by two profiles',
      {
        'conf/a.yaml': 'match: any\nextends: ../bright.yaml',
        'conf/b.yaml': 'match: any\nextends: ../sharp.yaml',
      },
    ],
  ])('of one file twice, %s, undoes no override', async (_, files) => {
    const { json } = on({
      'base.yaml': 'controls: { brightness: 100 }',
      'bright.yaml': 'extends: base.yaml\ncontrols: { brightness: 150 }',
      'sharp.yaml': 'extends: base.yaml\ncontrols: { contrast: 9 }',
      ...files,
    });
    const report = await json('apply');
    expect([byName(report.cameras[0], 'actual').brightness, report.diagnostics]).toEqual([150, []]);
  });

  test.each([
    ['shipped', {}, { power_line_frequency: 1 }],
    ["the user's own beside it", { 'no-flicker-50hz.yaml': 'controls: { gain: 3 }' }, { gain: 3 }],
    [
      "the user's own in the usual place, which extends the shipped one",
      { 'conf/no-flicker-50hz.yaml': 'extends: no-flicker-50hz\ncontrols: { gain: 3 }' },
      { power_line_frequency: 1, gain: 3 },
    ],
  ])('finds a profile by name: %s', async (_, files, values) => {
    const report = await on({ 'top.yaml': 'extends: no-flicker-50hz', ...files }).json(
      'apply',
      'top.yaml',
    );
    expect(byName(report.cameras[0], 'actual')).toEqual(values);
  });

  test('never passes on match', async () => {
    const { json } = on({
      'top.yaml': 'extends: base.yaml',
      'base.yaml': 'match: { name: Other }\ncontrols: { gain: 1 }',
    });
    expect(await json('apply', 'top.yaml')).toMatchObject({ status: 0, changed: true });
  });

  test.each([
    ['missing', {}, 'top.yaml', 'no such file'],
    ['faulty', { 'base.yaml': 'controls:\n\tgain: 1' }, 'base.yaml', 'tab'],
  ])('of a %s file writes nothing', async (_, files, file, cause) => {
    const { json, driver } = on({
      'top.yaml': 'extends: base.yaml\ncontrols: { gain: 1 }',
      ...files,
    });
    expect((await json('apply', 'top.yaml')).errors).toMatchObject([
      { file, message: expect.stringContaining(cause) },
    ]);
    expect(driver.writes).toEqual([]);
  });
});

describe('layers', () => {
  const files = {
    'conf/20-desk.yml': any('exposure_auto: manual, gain: 1', 'format: { fps: 15 }'),
    'conf/10-all.yaml': any('auto_exposure: auto, gain: 1, contrast: 9', 'format: { fps: 30 }'),
    'conf/30-other.yaml': 'match: { name: Other }\ncontrols: { gain: 99 }',
  };

  test('go in name order, merge by the control meant, and say what they override', async () => {
    const withoutFormat = Object.entries(files).map(([name, text]) => [
      name,
      text.replace(/format.*/, ''),
    ]);
    const report = await on(Object.fromEntries(withoutFormat)).json('apply');
    expect(byName(report.cameras[0], 'actual')).toEqual({ auto_exposure: 1, gain: 1, contrast: 9 });
    expect(messages(report)).toEqual([
      'conf/30-other.yaml matches no camera that is plugged in',
      'exposure_auto in conf/20-desk.yml:2 overrides conf/10-all.yaml:2',
    ]);
    expect(report.status).toBe(0);
  });

  test('are told by list', async () => {
    const report = await on(files).json('list');
    expect(report.cameras[0].profiles).toEqual(['conf/10-all.yaml', 'conf/20-desk.yml']);
    expect(messages(report)).toEqual([
      'format in conf/20-desk.yml:3 overrides conf/10-all.yaml:3',
      'exposure_auto in conf/20-desk.yml:2 overrides conf/10-all.yaml:2',
    ]);
  });

  test('follow the order of the command line', async () => {
    const { json, driver } = on({ 'a.yaml': any('gain: 1'), 'b.yaml': any('gain: 2') });
    await json('apply', 'b.yaml', 'a.yaml');
    expect(driver.control(ID.gain).value).toBe(1n);
  });

  test('are all held back by a file whose match cannot be read, unless --keep-going', async () => {
    const { json, driver } = on({ 'conf/a.yaml': any('gain: 1'), 'conf/b.yaml': 'match: [' });
    expect([(await json('apply')).status, driver.written()]).toEqual([1, []]);
    expect([(await json('apply', '--keep-going')).status, driver.written()]).toEqual([1, ['Gain']]);
  });
});

describe('where profiles live', () => {
  test('CAMPROFILE_PATH is a list, and a bare name is looked up in it', async () => {
    const { json } = on({
      'one/desk.yaml': any('gain: 1, contrast: 1'),
      'two/late.yaml': any('gain: 2'),
    });
    vi.stubEnv('CAMPROFILE_PATH', 'one:absent:two');
    expect(byName((await json('check')).cameras[0], 'desired')).toEqual({ gain: 2, contrast: 1 });
    expect(byName((await json('check', 'desk')).cameras[0], 'desired')).toEqual({
      gain: 1,
      contrast: 1,
    });
    expect((await json('check', 'dsek')).errors[0].message).toContain('did you mean desk?');
  });

  test('without it, XDG_CONFIG_HOME is searched after /etc', async () => {
    const { json, folder } = on({ 'xdg/camprofile/mine-alone.yaml': any('gain: 3') });
    vi.stubEnv('CAMPROFILE_PATH', '');
    vi.stubEnv('XDG_CONFIG_HOME', `${folder}/xdg`);
    expect((await json('check', 'mine-alone')).status).toBe(2);
    expect((await json('check', 'absent')).errors[0].message).toContain(
      `/etc/camprofile or ${folder}/xdg/camprofile`,
    );
  });
});

describe('--scene', () => {
  const files = {
    'conf/a.yaml': any('gain: 1, contrast: 1', 'scenes: { night: { Gain: 200, brightness: 5 } }'),
    'conf/b.yaml': any('gain: 2, contrast: 2', 'scenes: { night: { brightness: 6 }, day: {} }'),
    'conf/c.yaml': any('pan_absolute: 0'),
  };

  test('goes on top of every base, merges by key, and holds for one run', async () => {
    const { json } = on(files);
    const [camera] = (await json('apply', '--scene', 'Night')).cameras;
    expect(camera.scene).toBe('night');
    expect(byName(camera, 'actual')).toEqual({
      gain: 200,
      contrast: 2,
      brightness: 6,
      pan_absolute: 0,
    });
    expect((await json('check')).status).toBe(2);
  });

  test('that no profile has is an error', async () => {
    const { json, driver } = on(files);
    const { status, errors } = await json('apply', '--scene', 'nigth');
    expect([status, errors[0].message, driver.writes]).toEqual([
      1,
      expect.stringContaining('did you mean night?'),
      [],
    ]);
  });
});
