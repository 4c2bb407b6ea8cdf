// Lays the npm package's contents out as Debian's policy wants them, and packs them.
import { execFile, execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import { promisify } from 'node:util';

/** npm's name for each processor, and the libraries that koffi's binary for it needs. */
export const ARCHITECTURES = {
  amd64: { cpu: 'x64', libraries: 'libc6 (>= 2.25), libgcc-s1, libstdc++6' },
  arm64: { cpu: 'arm64', libraries: 'libc6 (>= 2.25), libgcc-s1, libstdc++6' },
  armhf: { cpu: 'arm', libraries: 'libc6 (>= 2.34), libgcc-s1, libstdc++6 (>= 12)' },
};

const [LIB, SHARE, DOC] = ['usr/lib', 'usr/share', 'usr/share/doc'].map((it) => `${it}/camprofile`);
const LAUNCHER = `${LIB}/dist/camprofile.cjs`;

const COMPLETIONS = {
  bash: 'usr/share/bash-completion/completions/camprofile',
  zsh: 'usr/share/zsh/vendor-completions/_camprofile',
  fish: 'usr/share/fish/vendor_completions.d/camprofile.fish',
};

/** Of koffi, only what loads its binary. */
const KOFFI_FILES = [
  'package.json',
  'index.cjs',
  'src/koffi/index.cjs',
  'src/koffi/src/static.cjs',
];

/** Debian requires an address. The project has none, which is what .invalid is reserved to say. */
const MAINTAINER = 'The camprofile maintainers <nobody@camprofile.invalid>';

const read = (...path) => fs.readFileSync(join(...path), 'utf8');
const gzip = (input) => execFileSync('gzip', ['-9n'], { input });

/** A package's files, by their paths without the leading slash. */
class Tree {
  constructor(root) {
    this.root = root;
  }

  #place(path) {
    fs.mkdirSync(dirname(join(this.root, path)), { recursive: true });
    return join(this.root, path);
  }

  write(path, data) {
    fs.writeFileSync(this.#place(path), data);
  }

  copy(path, from, filter) {
    fs.cpSync(from, this.#place(path), { recursive: true, filter });
  }

  link(path, target) {
    fs.symlinkSync(relative(dirname(path), target), this.#place(path));
  }

  entries(folder = '') {
    return fs
      .readdirSync(join(this.root, folder))
      .sort()
      .flatMap((name) => {
        const path = join(folder, name);
        const stats = fs.lstatSync(join(this.root, path));
        return [{ path, stats }, ...(stats.isDirectory() ? this.entries(path) : [])];
      });
  }
}

function addProgram(tree, { contents, koffi, binary }) {
  const isRun = (path) => !/\/(types|index\.js|library\.cjs|camprofile\.1|THIRD-.*)$/.test(path);
  tree.copy(`${LIB}/dist`, join(contents, 'dist'), isRun);
  tree.copy(`${LIB}/package.json`, join(contents, 'package.json'));
  // The Node that the package depends on, whichever comes first on a user's PATH.
  tree.write(
    LAUNCHER,
    read(tree.root, LAUNCHER).replace('\nnode=node\n', '\nnode=/usr/bin/node\n'),
  );
  tree.link('usr/bin/camprofile', LAUNCHER);

  for (const file of KOFFI_FILES) tree.copy(`${LIB}/node_modules/koffi/${file}`, join(koffi, file));
  const isForGlibc = (path) => !/^(musl_|README)/.test(basename(path));
  tree.copy(`${LIB}/node_modules/@koromix/${basename(binary)}`, binary, isForGlibc);
}

function addData(tree, { contents }) {
  const folders = fs
    .readdirSync(contents, { withFileTypes: true })
    .filter((it) => it.isDirectory());
  for (const { name } of folders.filter((it) => !['dist', 'docs'].includes(it.name))) {
    tree.copy(`${SHARE}/${name}`, join(contents, name));
    tree.link(`${LIB}/${name}`, `${SHARE}/${name}`);
  }
  for (const [shell, path] of Object.entries(COMPLETIONS))
    tree.write(path, execFileSync(process.execPath, ['dist/camprofile.cjs', 'completion', shell]));
}

function addManual(tree, { contents, koffi, epoch }, version) {
  tree.write('usr/share/man/man1/camprofile.1.gz', gzip(read(contents, 'dist/camprofile.1')));
  for (const name of ['README.md', 'docs']) tree.copy(`${DOC}/${name}`, join(contents, name));
  tree.link(`${DOC}/examples`, `${SHARE}/examples`);
  const licences = [
    read(contents, 'LICENSE'),
    `koffi (MIT)\n\n${read(koffi, 'LICENSE.txt')}`,
    `node-addon-api, in koffi's binary (MIT)\n\n${read(koffi, 'vendor/node-addon-api/LICENSE.md')}`,
    read(contents, 'dist/THIRD-PARTY-NOTICES.txt'),
  ];
  tree.write(`${DOC}/copyright`, licences.join(`\n${'-'.repeat(80)}\n\n`));
  const date = new Date(epoch * 1000).toUTCString().replace('GMT', '+0000');
  const entry = `camprofile (${version}) unstable; urgency=medium\n\n  * Version ${version}.\n\n`;
  tree.write(`${DOC}/changelog.gz`, gzip(`${entry} -- ${MAINTAINER}  ${date}\n`));
}

function addControl(tree, { architecture }, { version, engines }) {
  const files = tree.entries().filter(({ stats }) => stats.isFile());
  const md5 = (path) =>
    createHash('md5')
      .update(fs.readFileSync(join(tree.root, path)))
      .digest('hex');
  tree.copy('DEBIAN', 'scripts/debian');
  tree.write('DEBIAN/md5sums', files.map(({ path }) => `${md5(path)}  ${path}\n`).join(''));
  tree.write(
    'DEBIAN/control',
    `Package: camprofile
Version: ${version}
Architecture: ${architecture}
Maintainer: ${MAINTAINER}
Installed-Size: ${files.reduce((sum, { stats }) => sum + Math.ceil(stats.size / 1024), 0)}
Depends: nodejs (${engines.node.replace('>=', '>= ')}), ${ARCHITECTURES[architecture].libraries}
Section: video
Priority: optional
Description: keep the settings of V4L2 cameras in YAML profiles
 camprofile checks each value of a profile against the camera, writes modes
 before values, and reports drift. Its optional service puts the settings back
 at boot, on plug, when a stream starts and when the profile changes.
`,
  );
}

/** `contents`, `koffi` and `binary` are unpacked npm packages. Resolves to the .deb's path. */
export async function buildDeb(job) {
  const { architecture, contents, root, epoch } = job;
  const manifest = JSON.parse(read(contents, 'package.json'));
  const tree = new Tree(root);
  addProgram(tree, job);
  addData(tree, job);
  addManual(tree, job, manifest.version);
  addControl(tree, job, manifest);

  // Whatever the builder's umask and clock.
  for (const { path, stats } of [...tree.entries(), { path: '', stats: fs.statSync(root) }]) {
    const isRun = stats.isDirectory() || (stats.isFile() && read(root, path).startsWith('#!'));
    if (!stats.isSymbolicLink()) fs.chmodSync(join(root, path), isRun ? 0o755 : 0o644);
    fs.lutimesSync(join(root, path), epoch, epoch);
  }
  const deb = `release/camprofile_${manifest.version}_${architecture}.deb`;
  const env = { ...process.env, SOURCE_DATE_EPOCH: String(epoch) };
  await promisify(execFile)('dpkg-deb', ['--root-owner-group', '-Zxz', '-b', root, deb], { env });
  return deb;
}
