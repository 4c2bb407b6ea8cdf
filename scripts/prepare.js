// Makes `npm install --global git+...` work. npm prepares its clone with a second npm, which inherits
// --global. That one installs no devDependencies, and puts a link to the short-lived clone where the
// first is unpacking the package and its dependencies. In any other case this does nothing.
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, realpathSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';

const { _PACOTE_NO_PREPARE_, npm_config_global_prefix = '', npm_execpath } = process.env;
const installed = join(npm_config_global_prefix, 'lib/node_modules/camprofile');

if (_PACOTE_NO_PREPARE_ && existsSync(installed) && realpathSync(installed) === process.cwd()) {
  unlinkSync(installed);
  const local = ['--global=false', '--location=project', '--prefix=.'];
  execFileSync(
    process.execPath,
    [npm_execpath, 'ci', ...local, '--include=dev', '--ignore-scripts'],
    {
      stdio: 'inherit',
    },
  );
  for (const folder of ['node_modules/koffi', 'node_modules/@koromix'].filter(existsSync))
    cpSync(folder, join(installed, folder), { recursive: true });
}
