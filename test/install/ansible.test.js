// examples/ansible on a local connection, with a described camera and the units under a folder.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { inProject, tempFolder, writeFiles } from '../support/folders.js';
import { describeWithProgram } from '../support/needs.js';
import { environmentWithProgram } from '../support/on-path.js';

const profile = (gain) => `match: { serial: HOST01 }\ncontrols: { gain: ${gain} }\n`;

describeWithProgram('ansible-playbook', 'the playbook', () => {
  test('reports as changed just what changed', { timeout: 300_000 }, () => {
    const home = tempFolder({
      'profiles/host.yaml': profile(16),
      'profiles/old.yaml': `extends: common/base.yaml\n${profile(16)}`,
      'profiles/common/base.yaml': 'controls: { gain: 16 }',
      'profiles/common/razer.yaml': readFileSync(inProject('vendors/razer.yaml')),
    });
    const source = join(home, 'profiles');
    const [root, cameras] = [tempFolder(), inProject('examples/studio/cameras')];
    const folder = join(root, 'etc/camprofile');
    const variables = {
      ansible_become: false,
      ansible_pipelining: true,
      ansible_python_interpreter: '/usr/bin/python3',
      camprofile_source: source,
      camprofile_cameras: cameras,
      camprofile_folder: folder,
      camprofile_apply_options: ['--device', join(cameras, 'host.json')],
      camprofile_install_options: ['--root', root],
    };
    function changedTasks(flags = [], expectedStatus = 0) {
      const [inventory, playbook] = ['inventory.ini', 'cameras.yaml'].map((name) =>
        inProject(`examples/ansible/${name}`),
      );
      const args = ['-i', inventory, playbook, '-e', JSON.stringify(variables), ...flags];
      const { status, stdout, stderr } = spawnSync('ansible-playbook', args, {
        cwd: home,
        env: environmentWithProgram({ LC_ALL: 'C.UTF-8', HOME: home }),
        encoding: 'utf8',
      });
      expect(status, stdout + stderr).toBe(expectedStatus);
      const tasks = stdout.split(/^TASK \[/m).filter((text) => /^changed: /m.test(text));
      return tasks.map((text) => text.split(']')[0]);
    }

    expect(changedTasks(['--check'])).toEqual(['Copy the profiles']);
    expect(existsSync(folder)).toBe(false);
    expect(changedTasks()).toEqual(['Copy the profiles', 'Install the service']);
    expect(readdirSync(join(folder, 'common'))).toEqual(['base.yaml']);
    // However the source is spelt, no profile is taken for a retired one.
    for (const spelling of ['~/profiles', 'profiles/'])
      expect(changedTasks(['-e', `camprofile_source=${spelling}`])).toEqual([]);

    rmSync(join(source, 'old.yaml'));
    writeFiles(source, { 'host.yaml': profile(17) });
    expect(changedTasks()).toEqual([
      'Copy the profiles',
      'Remove retired profiles',
      'Set the cameras',
    ]);
    // A described camera forgets, so it has drifted again.
    expect(changedTasks(['--check'])).toEqual(['Set the cameras']);

    writeFiles(source, { 'host.yaml': profile(999) });
    expect(changedTasks([], 2)).toEqual([]);
    expect(readFileSync(join(folder, 'host.yaml'), 'utf8')).toBe(profile(17));
  });
});
