import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { tempFolder } from '../support/folders.js';
import { describeWithProgram } from '../support/needs.js';
import { imported, matching } from './support.js';

describeWithProgram('bash', 'a script sets what it sets under bash', () => {
  const STAND_IN =
    'v4l2-ctl() { while [ $# -gt 0 ]; do [ "$1" = -c ] && echo "$2" >&3; shift; done; true; }';

  function underBash(script) {
    const { output } = spawnSync('bash', ['-c', `${STAND_IN}\n${script}`], {
      encoding: 'utf8',
      env: { PATH: process.env.PATH },
      stdio: ['ignore', 'ignore', 'ignore', 'pipe'],
    });
    const pairs = output[3].trim().split(/[\n,]/);
    return Object.fromEntries(pairs.map((pair) => pair.split('=')).map(([k, v]) => [k, Number(v)]));
  }

  test.each([
    'v4l2-ctl -c gain=1; v4l2-ctl -c gain=2,hue=-3 # v4l2-ctl -c gain=4',
    'A=1; B="gain=$A"; A=2; v4l2-ctl -c "$B" \\\n  -c \'hue\'=${A}0',
    'export SET="v4l2-ctl -d 0 -c"; $SET gain=1; eval "$SET hue=2"',
    ': "${A:=5}"; B=${1:-6}; v4l2-ctl -c gain=$A,hue=$B,gamma=${C-7}',
    'A=3; ((A++)); v4l2-ctl -c gain=$((A * 2 + $A)),hue=$(( (0 - A) / 2 ))',
    'L=(gain=1 "hue=2"); L+=(gamma=3); for p in "${L[@]}"; do v4l2-ctl -c "$p"; done',
    'L=(gain=1 hue=2); IFS=,; v4l2-ctl -c "${L[*]}"',
    'O=(-c gain=1 -c hue=2); v4l2-ctl "${O[@]}"',
    'declare -A M=([gain]=1); M[hue]=2; for k in "${!M[@]}"; do v4l2-ctl -c $k=${M[$k]}; done',
    'N=(gain hue); for ((i = 0; i < ${#N[@]}; i++)); do v4l2-ctl -c ${N[i]}=$i; done',
    'for p in gain:1 hue:2; do v4l2-ctl -c "${p%%:*}=${p#*:}"; done',
    'for n in {gain,hue}; do for v in $(seq 1 3); do v4l2-ctl -c $n=$v; done; done',
    'i=0; while [ $i -lt 5 ]; do v4l2-ctl -c gain=$i; i=$((i + 2)); done',
    'for i in 1 2 3; do v4l2-ctl -c gain=$i && break; done',
    'while IFS== read -r n v; do v4l2-ctl -c "$n=$v"; done <<E\ngain=1\nhue=2\nE',
    'v=1; f() { local v=$2; v4l2-ctl -c $1=$v; }; f gain 5; v4l2-ctl -c hue=$v',
    'f() { out=$(v4l2-ctl -c "$1" 2>&1) || echo "$out"; }; main() { f gain=1; }; main "$@"',
    'f() { shift; "$@"; }; f x v4l2-ctl -c gain=1',
    'A=1; (A=2; exit); v4l2-ctl -c gain=$A',
    'ON=true; if $ON; then G=1; else G=2; fi; v4l2-ctl -c gain=$G',
    'M=b; case $M in a) G=1;; b|c) G=2;; *) G=3;; esac; v4l2-ctl -c gain=$G',
    'if [ -z "$1" ]; then G=4; else G=$1; fi; v4l2-ctl -c gain=$G',
    'G=4; while getopts g: o; do G=$OPTARG; done; v4l2-ctl -c gain=$G',
  ])('%s', (script) => {
    const { controls, warnings } = imported(script);
    expect(warnings).toEqual([]);
    expect(controls).toEqual(underBash(script));
  });
});

test.each([
  'v4l2-ctl -d2 -cgain=1',
  'v4l2-ctl --set-ctrl gain=1 --dev /dev/video2 --all',
  'sudo -u pi timeout 5 /usr/bin/v4l2-ctl -kd 2 --set-ctrl=gain=1 &',
  'pi@desk:~ $ v4l2-ctl -d 2 -c gain=1',
  `su pi -c "bash -lc 'v4l2-ctl -d 2 -c gain=1'"`,
  'T=$(command -v v4l2-ctl); "$T" -d "$(readlink -f /dev/video2)" -c gain=1',
  'while true; do v4l2-ctl -d 2 -c gain=1; sleep 1; done',
  'which v4l2-ctl || { echo "no v4l2-ctl -c"; exit 1; }\nv4l2-ctl -d 2 -c gain=1',
  'until [ -e /dev/video2 ]; do sleep 1; done; v4l2-ctl -d 2 -c gain=1 || true',
  'uvcdynctrl -v -d video2 --set=Gain 1',
  'uvcdynctrl -s "gain" --device=/dev/video2 -- on',
  'python3 cameractrls.py -d /dev/video2 -c gain=1',
  'alias cam="v4l2-ctl -d 2 -c gain=1"',
  'case "$1" in start) v4l2-ctl -d 2 -c gain=1;; stop) ;; *) exit 2;; esac',
  '[Desktop Entry]\nExec=sh -c "sleep 5 && v4l2-ctl -d 2 -c gain=1"',
  'cat >/etc/x.service <<E\n[Service]\nExecStart=/usr/bin/v4l2-ctl -d 2 -c gain=1\nE',
  `#!/bin/sh\necho 'KERNEL=="video2", RUN+="v4l2-ctl -d %N -c gain=1"' | sudo tee x.rules`,
])('%s', (script) => {
  const { all, controls, match, warnings } = imported(script);
  expect([all.length, controls, match, warnings]).toEqual([
    1,
    { gain: 1 },
    { path: '/dev/video2' },
    [],
  ]);
});

test('nothing is run', () => {
  const folder = tempFolder();
  const { warnings } = imported(`touch ${folder}/a; v4l2-ctl -c gain=$(touch ${folder}/a)`);
  expect(warnings).toEqual(matching(/cannot be resolved/));
  expect(existsSync(`${folder}/a`)).toBe(false);
});

test('the last value wins under either name, also if it is not known', () => {
  const { controls, warnings, text } = imported(
    'v4l2-ctl -c exposure_auto=3,gain=1\nv4l2-ctl -c auto_exposure=1,gain=$HOME $MORE',
  );
  expect(controls).toEqual({ auto_exposure: 1 });
  expect(text).toContain('replaces exposure_auto=3 (settings:1)');
  expect(warnings).toEqual(matching(/^2: gain=\$HOME .*cannot be resolved/, /^2: \$MORE/));
});

test('numbers are read as v4l2-ctl read them', () => {
  const { controls, warnings } = imported(
    'v4l2-ctl -c gain=010,hue=0x10,gamma=5.7,focus_auto=true,contrast=high',
  );
  expect(controls).toEqual({ gain: 8, hue: 16, gamma: 5, focus_automatic_continuous: 'off' });
  expect(warnings).toEqual(matching(/"010" as 8/, /"5.7" as 5/, /any word for 0/, /contrast=high/));
});

test('each device is a profile, and no device is the first', () => {
  const { all } = imported(`v4l2-ctl -c gain=1; v4l2-ctl -d /dev/video0 -c hue=2
for d in /dev/video{2,4}; do v4l2-ctl -d $d -c gain=3; done; v4l2-ctl -d "$1" -c gain=4`);
  expect(all.map(({ match, controls }) => [match?.path, controls])).toEqual([
    ['/dev/video0', { gain: 1, hue: 2 }],
    ['/dev/video2', { gain: 3 }],
    ['/dev/video4', { gain: 3 }],
    [undefined, { gain: 4 }],
  ]);
});

test('what a profile cannot hold is reported', () => {
  const { format, warnings } = imported(`. ./camera.env
v4l2-ctl --set-fmt-video=width=640,height=480,pixelformat=YUYV,field=none --set-parm 30 -i 1
uvcdynctrl -L saved.gpfl
ssh pi 'v4l2-ctl -c gain=1'
exit
v4l2-ctl -c hue=1`);
  expect(format).toEqual({ pixel_format: 'YUYV', size: '640x480', fps: 30 });
  expect(warnings).toEqual(
    matching(/^1: .*env/, /field=none/, /--set-input 1/, /^3: .*gpfl/, /^4: .*ssh/, /^6: .*reach/),
  );
});

test('a value that depends on a condition is not guessed', () => {
  const { controls, warnings } = imported(`v4l2-ctl -c gain=1
if is-dark; then v4l2-ctl -c gain=9,hue=1,gamma=5; G=1; else v4l2-ctl -c hue=2; G=2; fi
v4l2-ctl -c contrast=$G`);
  expect(controls).toEqual({ gain: 1, gamma: 5 });
  expect(warnings).toEqual(matching(/gain=9/, /hue=1/, /hue=2/, /as if it is/, /contrast=/));
});

describe('scenes', () => {
  const scenes = { day: { gain: 1 }, night: { gain: 9 } };

  test.each([
    ['case $1 in day) G=1;; night) G=9;; *) exit 1;; esac; v4l2-ctl -c gain=$G', {}],
    ['M=${1:-day}; G=1; [ $M = day ] || [ $M != night ] || G=9; v4l2-ctl -c gain=$G', { gain: 1 }],
    ['put() { v4l2-ctl -c gain=$1; }; day() { put 1; }; night() { put 9; }', {}],
  ])('%s', (script, controls) => {
    const result = imported(script);
    expect([result.controls, result.scenes, result.warnings]).toEqual([controls, scenes, []]);
  });

  test("a crontab's times of day", () => {
    expect(
      imported('30 7 * * * v4l2-ctl -c gain=1\n0 19 * * 1-5 v4l2-ctl -c gain=9').scenes,
    ).toEqual({ at_0730: { gain: 1 }, at_1900: { gain: 9 } });
  });
});

test.each([
  ['v4l2-ctl -c "gain=1', /not a valid sh or bash script/],
  ['v4l2-ctl --list-devices', /holds no camera settings/],
  [`v4l2-ctl ${'$('.repeat(50_000)}`, /too deeply nested/],
  [`A=xx; ${'A=$A$A; '.repeat(40)} v4l2-ctl`, /too long/],
  [`${'for a in {1..200}; do '.repeat(4)} v4l2-ctl; ${'done; '.repeat(4)}`, /too long/],
  [`A='eval "$A"'; eval "$A"; v4l2-ctl`, /too deeply nested/],
])('a script that cannot be followed is refused (%#)', (script, message) => {
  expect(() => imported(script)).toThrow(message);
});

test('a control that is set only if the camera lists it is optional', () => {
  const { controls, warnings } = imported(`has() { v4l2-ctl -l | grep -qE "^\\s*$1\\b"; }
put() { for name in $2 $3; do if has $name; then v4l2-ctl -c $name=$1; return; fi; done; }
put 1 auto_exposure exposure_auto`);
  expect([controls, warnings]).toEqual([{ auto_exposure: { value: 1, optional: true } }, []]);
});

test('cameras that a command looks up are told apart by what it is given', () => {
  const { all } = imported(`put() { v4l2-ctl -d "$(node-at $1)" -c $2; }
put 1-1 gain=1; put 1-2 gain=2; put 1-1 hue=3`);
  expect(all.map(({ controls }) => controls)).toEqual([{ gain: 1, hue: 3 }, { gain: 2 }]);
});

test.each(['# -c hue=2 \\\n', ''])(
  'options that are cut off from their command are told',
  (gap) => {
    const { controls, warnings } = imported(
      `v4l2-ctl -c gain=1 \\${gap ? '' : ' '}\n${gap}-c contrast=3\n--set-ctrl=gamma=4 --set-ctrl=hue=5`,
    );
    expect(controls).toEqual({ gain: 1 });
    expect(warnings).toEqual(matching(/contrast=3.*cut off/, /gamma=4.*cut off/, /hue=5.*cut off/));
  },
);

test('a loop over every node is for any camera', () => {
  expect(imported('for d in /dev/video*; do v4l2-ctl -d $d -c gain=1; done').match).toBe('any');
});
