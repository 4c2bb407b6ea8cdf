// What doctor can find without a kernel. test/kernel has permissions, the service and open nodes.
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { copyFindings } from '../../src/doctor/copies.js';
import { checkHooks } from '../../src/doctor/hooks.js';
import { checkRivals } from '../../src/doctor/rivals.js';
import { camprofile, camprofileJson } from '../support/cli.js';
import { inProject, tempFolder } from '../support/folders.js';

describe('profiles', () => {
  const host = readFileSync(inProject('examples/studio/cameras/host.json'), 'utf8');
  const twin = { 'c/twin.json': host.replace('"1-1"', '"1-2"') };
  const profile = (match, controls = 'gain: 16') => `match: ${match}\ncontrols: { ${controls} }`;
  const folder = (files) => tempFolder({ 'c/host.json': host, ...files });

  test.each([
    ['all is well', { 'a.yaml': profile('any') }, 0, []],
    ['there is no profile', {}, 1, [/^error no-profile/]],
    ['a profile is broken', { 'a.yaml': 'match: any\ncontrol: {}' }, 1, [/^error unknown-key/]],
    [
      'a value drifted',
      { 'a.yaml': profile('any', 'gain: 1') },
      0,
      [/^warning drift .*apply.*\ngain is 16, not 1 \(a.yaml:2\)/],
    ],
    [
      'a mode idles a value',
      { 'a.yaml': profile('any', 'focus_absolute: 5') },
      0,
      [/^warning skipped .*focus_automatic_continuous: off/],
    ],
    [
      'a profile matches nothing',
      { 'a.yaml': profile('{ usb: 1209:0001, serial: X }') },
      1,
      [/^error no-match .*differs in serial\n.*serial: HOST01/s],
    ],
    [
      'one overrides another',
      { 'a.yaml': profile('any', 'gain: 1'), 'b.yaml': profile('any') },
      0,
      [/^warning override gain in b.yaml:2 overrides a.yaml:2/],
    ],
    [
      'twins share a serial number',
      { ...twin, 'a.yaml': profile('{ serial: HOST01 }') },
      1,
      [/^error several-cameras .*port: "?1-1.*port: "?1-2/s],
    ],
    [
      'a profile is for a whole model',
      { ...twin, 'a.yaml': profile('{ usb: 1209:0001 }') },
      0,
      [/^warning several-cameras/],
    ],
    [
      'the port tells twins apart',
      { ...twin, 'a.yaml': profile('[{ port: 1-1 }, { port: 1-2 }]') },
      0,
      [],
    ],
  ])('%s', (_, files, expectedStatus, patterns) => {
    const { status, diagnostics } = camprofileJson(['doctor', '.', '-d', 'c'], {
      cwd: folder(files),
    });
    const findings = diagnostics
      .filter(({ severity }) => severity !== 'note')
      .map(({ severity, code, message, details = [] }) =>
        [`${severity} ${code} ${message}`, ...details].join('\n'),
      );
    expect([status, findings]).toEqual([
      expectedStatus,
      patterns.map((it) => expect.stringMatching(it)),
    ]);
  });

  test('the text gives a verdict on each topic', () => {
    const cwd = folder({ 'a.yaml': profile('any', 'gain: 1') });
    const { stdout } = camprofile(['doctor', '.', '-d', 'c'], { cwd });
    expect(stdout).toMatch(/^ok +cameras .*\nok +profiles +a.yaml\nwarning +settings +0 of 1/);
  });

  const CANNOT_TELL = /cannot see a stream that restarts .* manual exposure time/;
  const notUsb = host.replace('uvcvideo', 'bttv').replace(/"usb": "[^"]*",/, '');
  test.each([
    ['no control that can tell', host, 'gain: 16', [CANNOT_TELL]],
    ['an exposure that stays automatic', host, 'exposure_time_absolute: 99', [CANNOT_TELL]],
    ['a manual exposure', host, 'auto_exposure: manual, exposure_time_absolute: 99', []],
    ['a camera that is not on USB', notUsb, 'gain: 16', [/cannot see a program in a container/]],
  ])('says what watch cannot see, with %s', (_, camera, controls, patterns) => {
    const cwd = folder({ 'c/host.json': camera, 'a.yaml': profile('any', controls) });
    const { diagnostics } = camprofileJson(['doctor', '.', '-d', 'c'], { cwd });
    expect(
      diagnostics.filter(({ code }) => code === 'daemon').map(({ message }) => message),
    ).toEqual(patterns.map((it) => expect.stringMatching(it)));
  });

  test('a missing camera exits 1, not 3', () => {
    expect(camprofile(['doctor', '-d', '/dev/null']).status).toBe(1);
  });
});

const RULE = 'etc/udev/rules.d/99-cam.rules';
const SET = 'v4l2-ctl -d /dev/video0 -c gain=1';

describe('rivals', () => {
  const unit = { 'etc/systemd/system/cam@.service': `[Service]\nExecStart=/usr/bin/${SET}\n` };
  const findings = (files) => checkRivals(tempFolder(files)).findings.map(({ message }) => message);

  test.each([
    [
      'a rule',
      { [RULE]: `KERNEL=="video0", \\\n RUN+="/usr/bin/v4l2-ctl \\\n --set-ctrl=gain=1"` },
      /udev rule/,
    ],
    [
      "a rule's script",
      { [RULE]: 'RUN+="/bin/sh /opt/cam.sh"', 'opt/cam.sh': SET },
      /through \/opt\/cam.sh/,
    ],
    [
      "a rule's unit",
      { ...unit, [RULE]: 'ENV{SYSTEMD_WANTS}+="cam@%k.service"' },
      /rule that starts it/,
    ],
    [
      'an enabled unit',
      { ...unit, 'etc/systemd/system/x.target.wants/cam@0.service': '' },
      /disable --now cam@0/,
    ],
    ['a cron job', { 'etc/cron.d/cam': '@reboot root uvcdynctrl -s Gain 1' }, /remove that line/],
    ['a daemon', { 'proc/7/cmdline': 'python3\0/opt/cameractrlsd.py\0' }, /cameractrlsd \(pid 7\)/],
    ['a streamer', { 'proc/8/cmdline': '/usr/bin/motion\0' }, /video_params/],
  ])('finds %s', (_, files, pattern) => {
    expect(findings(files)).toEqual([expect.stringMatching(pattern)]);
  });

  test.each([
    ['a comment', { [RULE]: `  # RUN+="${SET}"` }],
    ['a rule that only reads', { [RULE]: 'RUN+="/usr/bin/v4l2-ctl -C gain; sh -c true"' }],
    ['mappings', { [RULE]: 'RUN+="/usr/bin/uvcdynctrl -d $devnode --addctrl=046d:0825"' }],
    ['a masked rule', { 'usr/lib/udev/rules.d/99-cam.rules': `RUN+="${SET}"`, [RULE]: '' }],
    ['a backup', { [`${RULE}.bak`]: `RUN+="${SET}"` }],
    ['a unit that nothing starts', unit],
    ['an editor', { 'proc/9/cmdline': 'vi\0motion\0' }],
  ])('passes over %s', (_, files) => expect(findings(files)).toEqual([]));
});

test.each([
  ['/usr/bin/camprofile apply -d $devnode', []],
  ['camprofile apply', [/will not find camprofile/]],
  ['/usr/bin/node /usr/bin/camprofile apply', [/aborts a plain Node/]],
  ['/usr/bin/camprofile watch', [/kills what keeps running/]],
])('a hook that runs %s', (command, patterns) => {
  const { findings } = checkHooks(
    tempFolder({ [RULE]: `RUN+="${command}"`, 'usr/bin/camprofile': '' }),
  );
  expect(findings.map(({ message }) => message)).toEqual(
    patterns.map((it) => expect.stringMatching(it)),
  );
});

const [DEB, NPM] = ['usr/lib/camprofile', 'lib/node_modules/camprofile'];

test.each([
  ['one copy', { 'usr/bin': DEB }, undefined],
  [
    "npm's beside Debian's",
    { 'usr/bin': DEB, 'usr/local/bin': `usr/local/${NPM}` },
    /apt remove.*npm uninstall --global --prefix \S+\/usr\/local camprofile/s,
  ],
  [
    "npm's, whose command Debian's replaced",
    { 'usr/bin': DEB, elsewhere: `usr/${NPM}` },
    /sudo rm -r \S+\/usr\/lib\/node_modules\/camprofile$/,
  ],
])('copies of camprofile: %s', (_, commands, pattern) => {
  const scriptIn = (folder) => `${folder}/dist/camprofile.cjs`;
  const root = tempFolder(
    Object.fromEntries(Object.values(commands).map((it) => [scriptIn(it), ''])),
  );
  for (const [bin, folder] of Object.entries(commands)) {
    const command = join(root, bin, 'camprofile');
    mkdirSync(dirname(command), { recursive: true });
    symlinkSync(join(root, scriptIn(folder)), command);
  }
  vi.stubEnv('PATH', join(root, 'usr/bin'));
  onTestFinished(() => vi.unstubAllEnvs());
  expect(copyFindings([], root).map(({ details }) => details.join('\n'))).toEqual(
    pattern ? [expect.stringMatching(pattern)] : [],
  );
});
