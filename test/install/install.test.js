// install and uninstall under --root. test/kernel has them with a running systemd.
import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { join, relative } from 'node:path';
import { expect, test } from 'vitest';
import { SENSOR, WEBCAM } from '../support/cameras.js';
import { byName, camprofile, camprofileJson, PROGRAM } from '../support/cli.js';
import { inProject, tempFolder, writeFiles } from '../support/folders.js';
import { restoreInstallation } from './stored-installation.js';
import { describeWithProgram } from '../support/needs.js';

const UNIT = 'etc/systemd/system/camprofile.service';
const desk = (more = 'controls: { gain: 1 }') => `match: any\n${more}\n`;

/** A folder of sources, and an empty root to install them in. */
function machine(files = { 'desk.yaml': desk() }) {
  const [cwd, root] = [tempFolder(files), tempFolder()];
  fs.chmodSync(cwd, 0o755);
  const run =
    (command) =>
    (...args) =>
      camprofileJson([command, '--root', root, ...args], { cwd, env: { HOME: '/home/me' } });
  return {
    cwd,
    root,
    install: run('install'),
    uninstall: run('uninstall'),
    read: (path) => fs.readFileSync(join(root, path), 'utf8'),
    files: () =>
      fs
        .readdirSync(root, { recursive: true, withFileTypes: true })
        .filter((entry) => !entry.isDirectory())
        .map((entry) => relative(root, join(entry.parentPath, entry.name)))
        .sort(),
    applied(name) {
      const args = ['apply', join(root, 'etc/camprofile', name), '-d', WEBCAM];
      return byName(camprofileJson(args).cameras[0], 'actual');
    },
  };
}

const errorsOf = ({ diagnostics }) =>
  diagnostics.filter(({ severity }) => severity === 'error').map(({ code }) => code);

test('a second run changes nothing, and uninstall leaves the profile', () => {
  const { install, uninstall, files, read } = machine();
  expect(install('desk.yaml')).toMatchObject({ status: 0, changed: true });
  expect(files()).toEqual([
    'etc/camprofile/.installed.json',
    'etc/camprofile/desk.yaml',
    UNIT,
    'etc/systemd/system/multi-user.target.wants/camprofile.service',
  ]);
  expect(read(UNIT)).toMatch(/^ExecStart=.* watch .* \/etc\/camprofile$/m);
  expect(install('desk.yaml')).toMatchObject({ status: 0, changed: false });
  expect(install()).toMatchObject({ status: 0, changed: false });
  expect(uninstall()).toMatchObject({ status: 0, changed: true });
  expect(files()).toEqual(['etc/camprofile/.installed.json', 'etc/camprofile/desk.yaml']);
  expect(uninstall()).toMatchObject({ status: 0, changed: false });
});

test('the same profile from another folder is no change', () => {
  const { install } = machine({ 'a/desk.yaml': desk(), 'b/desk.yaml': desk() });
  install('a');
  expect(install('b')).toMatchObject({ status: 0, changed: false });
});

test("another camera's profile of the same name is replaced only with --force", () => {
  const camera = (serial) => `match: { serial: ${serial} }\ncontrols: { gain: 1 }`;
  const { install, read, cwd } = machine({
    'left/camera.yaml': camera('L'),
    'right/camera.yaml': camera('R'),
  });
  install('left/camera.yaml');
  expect(errorsOf(install('right/camera.yaml'))).toEqual(['conflict']);
  fs.rmSync(join(cwd, 'left'), { recursive: true });
  expect(errorsOf(install('right/camera.yaml'))).toEqual(['conflict']);
  expect(read('etc/camprofile/camera.yaml')).toBe(camera('L'));
  expect(install('right/camera.yaml', '--force').status).toBe(0);
  expect(read('etc/camprofile/camera.yaml')).toBe(camera('R'));
});

test('a profile that has moved is updated, but not one that is still where it was', () => {
  const { install, cwd } = machine({
    'a/desk.yaml': desk(),
    'b/desk.yaml': desk('controls: { gain: 2 }'),
  });
  install('a');
  expect(errorsOf(install('b'))).toEqual(['conflict']);
  fs.rmSync(join(cwd, 'a'), { recursive: true });
  expect(install('b')).toMatchObject({ status: 0, changed: true });
});

test.each([
  [1, '{ vertical_blanking: 1000, exposure: 2000 }', '{ vertical_blanking: 50 }'],
  [0, '{ vertical_blanking: 1000 }', '{ exposure: 2000 }'],
])('exits %i as apply does, for %s under %s, together or in turn', (status, a, b) => {
  const files = { 'a.yaml': desk(`controls: ${a}`), 'b.yaml': desk(`controls: ${b}`) };
  const [together, inTurn] = [machine(files), machine(files)];
  expect(camprofile(['apply', together.cwd, '-d', SENSOR]).status).toBe(status);
  expect(together.install('b.yaml', 'a.yaml', '-d', SENSOR).status).toBe(status);
  expect(inTurn.install('a.yaml', '-d', SENSOR).status).toBe(0);
  expect(inTurn.install('b.yaml', '-d', SENSOR).status).toBe(status);
});

test('a shipped profile that is extended by its name is copied along', () => {
  const { install, applied } = machine({
    'desk.yaml': desk('extends: [no-flicker-50hz, common/focus.yaml]'),
    'common/focus.yaml': 'extends: fixed-focus',
  });
  expect(install('desk.yaml').status).toBe(0);
  expect(Object.keys(applied(''))).toEqual(
    expect.arrayContaining(['power_line_frequency', 'focus_automatic_continuous']),
  );
});

test.each([
  ['resident', [], /^ExecStart=.* watch /m],
  ['link', [], /^ExecStart=.* watch .* \/srv\/studio$/m],
  ['oneshot', ['--oneshot'], /^ExecStart=.* apply .*--skip-missing /m],
])('what 9737ea7 installed (%s) is upgraded, and removed', (kind, args, command) => {
  const [upgraded, removed] = [machine(), machine()];
  for (const { root } of [upgraded, removed]) restoreInstallation(kind, root);
  const before = upgraded.files();
  expect(upgraded.install(...args)).toMatchObject({ status: 0, changed: true });
  expect(upgraded.files()).toEqual(before);
  const unit = upgraded.read(kind === 'oneshot' ? UNIT.replace('.', '@.') : UNIT);
  expect(unit).toMatch(command);
  expect(unit).toContain(PROGRAM);
  expect(removed.uninstall().status).toBe(0);
  expect(removed.files()).toEqual(before.filter((path) => /^(srv|etc\/camprofile)\//.test(path)));
});

test('a file of vendor controls is never copied', () => {
  const vendor = fs.readFileSync(inProject('vendors/razer.yaml'));
  const { install, files } = machine({
    'p/desk.yaml': desk(),
    'p/vendor-controls/mine.yaml': vendor,
    'extending.yaml': desk('extends: p/vendor-controls/mine.yaml'),
  });
  for (const refused of ['p/vendor-controls/mine.yaml', 'extending.yaml'])
    expect([install(refused).status, files()]).toEqual([1, []]);
  expect(install('p').status).toBe(0);
  expect(files().filter((path) => path.endsWith('.yaml'))).toEqual(['etc/camprofile/desk.yaml']);
});

test('pieces from anywhere go in subfolders, and mean what they meant', () => {
  const { install, applied, root, read } = machine({
    'p/desk.yaml': desk('extends: [base.yaml, "../o/base.yaml", common/c.yaml] # why'),
    'p/base.yaml': desk('controls: { gain: 2, contrast: 2 }'),
    'o/base.yaml': 'extends: deep.yaml\r\ncontrols: { contrast: 3 }\r\n',
    'o/deep.yaml': Buffer.from('\ufeffcontrols: { sharpness: 4 }', 'utf16le'),
    'p/common/c.yaml': 'extends: >-\n  ../../top.yaml\ncontrols: { saturation: 5 }',
    'top.yaml': 'controls: { brightness: 6 }',
  });
  expect(install('p/desk.yaml').status).toBe(0);
  const active = fs.readdirSync(join(root, 'etc/camprofile')).filter((it) => it.endsWith('.yaml'));
  expect(active).toEqual(['desk.yaml']);
  expect(applied('')).toEqual({ gain: 2, contrast: 3, sharpness: 4, saturation: 5, brightness: 6 });
  expect(read('etc/camprofile/desk.yaml')).toContain('# why');
});

test("a later profile's piece does not replace an earlier one's of the same name", () => {
  const { install, applied } = machine({
    'a/one.yaml': desk('extends: common/base.yaml'),
    'a/common/base.yaml': 'controls: { gain: 1 }',
    'b/two.yaml': desk('extends: common/base.yaml'),
    'b/common/base.yaml': 'controls: { gain: 2 }',
  });
  install('a');
  const { diagnostics } = install('b', '-d', WEBCAM);
  expect([applied('one.yaml'), applied('two.yaml')]).toEqual([{ gain: 1 }, { gain: 2 }]);
  expect(diagnostics.map(({ code }) => code)).toContain('override');
  expect(install('b').changed).toBe(false);
});

test.each([
  ['unknown-key', { 'a.yaml': desk('control: {}') }, []],
  ['no-match', { 'a.yaml': 'controls: { gain: 1 }' }, []],
  ['out-of-range', { 'a.yaml': desk('scenes: { night: { gain: 999 } }') }, ['-d', WEBCAM]],
  ['conflict', { 'a.yaml': desk(), 'b/a.yaml': desk() }, ['b']],
  ['usage', { 'a.yaml': desk() }, ['--oneshot', '--user']],
  ['usage', { 'a.yaml': desk() }, ['--link', '.']],
  ['usage', { 'a.yaml': desk() }, ['--root', '']],
])('%s installs nothing', (code, sources, args) => {
  const { install, files } = machine(sources);
  const result = install('a.yaml', ...args);
  expect([result.status, errorsOf(result), files()]).toEqual([1, [code], []]);
});

test.each([UNIT, 'etc/camprofile/desk.yaml'])('%s is updated until it is edited', (path) => {
  const { install, cwd, root, read } = machine();
  install('desk.yaml');
  writeFiles(cwd, { 'desk.yaml': desk('controls: { gain: 2 }') });
  expect(install('desk.yaml')).toMatchObject({ status: 0, changed: true });
  fs.appendFileSync(join(root, path), '# mine\n');
  writeFiles(cwd, { 'desk.yaml': desk('controls: { gain: 3 }') });
  expect(errorsOf(install('desk.yaml'))).toEqual(['file-exists']);
  expect(read('etc/camprofile/desk.yaml')).toContain('gain: 2');
  expect(install('desk.yaml', '--force').status).toBe(0);
  expect(read(path)).not.toContain('# mine');
});

test('uninstall keeps an edited unit, unless forced', () => {
  const { install, uninstall, root, files } = machine();
  install('desk.yaml');
  fs.appendFileSync(join(root, UNIT), '# mine\n');
  expect(uninstall().files).toEqual([{ path: join(root, UNIT), status: 'kept' }]);
  uninstall('--force');
  expect(files()).not.toContain(UNIT);
});

test('--oneshot and the daemon replace each other', () => {
  const { install, files } = machine();
  install('desk.yaml');
  const resident = files();
  install('--oneshot');
  expect(files()).toContain('etc/udev/rules.d/90-camprofile.rules');
  expect(files().filter((path) => path.endsWith('/camprofile.service'))).toEqual([]);
  install();
  expect(files()).toEqual(resident);
});

test('--link copies nothing, and a later copy is not written into the checkout', () => {
  const { install, cwd, root } = machine({ 'studio/desk.yaml': desk(), 'other.yaml': desk() });
  expect(install('--link', 'studio').status).toBe(0);
  expect(fs.readlinkSync(join(root, 'etc/camprofile'))).toBe(join(cwd, 'studio'));
  expect(install().changed).toBe(false);
  fs.appendFileSync(join(root, UNIT), '# mine\n');
  expect(install('other.yaml', '--force').status).toBe(0);
  expect(fs.readdirSync(join(cwd, 'studio'))).toEqual(['desk.yaml']);
  expect(fs.readdirSync(join(root, 'etc/camprofile'))).toContain('other.yaml');
});

test('--link holds at an upgrade, also beside profiles that were copied earlier', () => {
  const { install, read, cwd } = machine({ 'desk.yaml': desk(), 'studio/a.yaml': desk() });
  install('desk.yaml');
  install('--link', 'studio');
  expect(install()).toMatchObject({ status: 0, changed: false });
  expect(read(UNIT)).toContain(`camprofile.prom ${cwd}/studio\n`);
  install('desk.yaml');
  expect(read(UNIT)).toContain('camprofile.prom /etc/camprofile\n');
});

test('uninstall --dry-run says so when there is nothing to remove', () => {
  const { stdout } = camprofile(['uninstall', '--dry-run', '--root', tempFolder()]);
  expect(stdout).toBe('Nothing is installed.\n');
});

test('a checkout that the service could not read gets the chmod that opens it', () => {
  const { install, cwd } = machine({ 'my studio/desk.yaml': desk() });
  fs.chmodSync(join(cwd, 'my studio/desk.yaml'), 0o600);
  const { diagnostics } = install('--link', 'my studio');
  expect(JSON.stringify(diagnostics)).toContain(`chmod go+rX '${cwd}/my studio/desk.yaml'`);
});

test('--root follows no link out of the root', () => {
  const { install, root } = machine();
  const outside = tempFolder();
  fs.symlinkSync(outside, join(root, 'etc'));
  expect(errorsOf(install('desk.yaml'))).toEqual(['unwritable-file']);
  expect(fs.readdirSync(outside)).toEqual([]);
});

test('--user writes only in the home folder', () => {
  const { install, files } = machine();
  install('--user', 'desk.yaml');
  expect(files().map((path) => relative('home/me/.config', path))).toEqual([
    'camprofile/.installed.json',
    'camprofile/desk.yaml',
    'systemd/user/camprofile.service',
    'systemd/user/default.target.wants/camprofile.service',
  ]);
});

test('--dry-run prints what a real run writes', () => {
  const { install, cwd, root, files, read } = machine();
  const { stdout } = camprofile(['install', '--root', root, '-n', 'desk.yaml'], { cwd });
  expect(files()).toEqual([]);
  install('desk.yaml');
  expect(stdout).toContain(read(UNIT));
  expect(stdout).toContain(desk());
});

describeWithProgram('systemd-analyze', 'systemd', () => {
  test('finds no fault in a unit with odd paths, and rates it 2.0 or better', () => {
    const odd = `it's "100%" $HOME`;
    const { install, root } = machine({ [`${odd}/desk.yaml`]: desk() });
    install('--link', odd);
    const analyze = (...args) =>
      spawnSync('systemd-analyze', [...args, join(root, UNIT)], { encoding: 'utf8' });
    expect(analyze('verify')).toMatchObject({ status: 0, stderr: '' });
    expect(analyze('security', '--offline=true', '--threshold=20').status).toBe(0);
  });
});
