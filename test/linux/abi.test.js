import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { FLAGS, TYPE_NAMES } from '../../src/control/control.js';
import { CID } from '../../src/control/standard.js';
import { ABIS, CONSTANTS, time64For } from '../../src/linux/abi.js';
import { describeWithProgram } from '../support/needs.js';

const HEADERS = [
  'stddef.h',
  'poll.h',
  'sys/epoll.h',
  'sys/inotify.h',
  'sys/time.h',
  'linux/videodev2.h',
  'linux/uvcvideo.h',
  'linux/usb/video.h',
];

const macro = (name) => name.toUpperCase().replaceAll('-', '_');
const C_TYPES = {
  int: 'integer',
  bool: 'boolean',
  int64: 'integer64',
  str: 'string',
  intmenu: 'integer-menu',
};
/** Newer than Linux 6.1, whose headers Debian 12 has. */
const TOO_NEW = /^(rect|av1-.*|has-min-max)$/;

/** `[C expression, our figure]` for every entry of every table. */
function figures({ structs, requests }) {
  return [
    ...Object.entries(structs).flatMap(([name, fields]) =>
      Object.entries(fields).map(([field, figure]) => [
        field === 'sizeof' ? `sizeof(struct ${name})` : `offsetof(struct ${name}, ${field})`,
        figure,
      ]),
    ),
    ...Object.entries({ ...requests, ...CONSTANTS }),
    ...Object.entries(CID).map(([name, id]) => [`V4L2_CID_${name}`, id]),
    ...FLAGS.flatMap((flag, bit) =>
      TOO_NEW.test(flag) ? [] : [[`V4L2_CTRL_FLAG_${macro(flag)}`, 1 << bit]],
    ),
    ...[...TYPE_NAMES].flatMap(([code, name]) =>
      TOO_NEW.test(name) ? [] : [[`V4L2_CTRL_TYPE_${macro(C_TYPES[name] ?? name)}`, code]],
    ),
  ];
}

/** The compiler's complaints about these figures. */
function complaints(compiler, checks, defines = []) {
  const input = [
    ...HEADERS.map((header) => `#include <${header}>`),
    ...checks.map(
      ([c, ours]) => `_Static_assert((unsigned)(${c}) == ${ours >>> 0}u, "${c} is not ${ours}");`,
    ),
  ].join('\n');
  // Newer distributions default to a 64-bit time_t, which has request numbers of its own.
  const flags = ['-fsyntax-only', '-U_TIME_BITS', ...defines, '-xc', '-'];
  const { stderr } = spawnSync(compiler, flags, { input, encoding: 'utf8' });
  return stderr.split('\n').filter((line) => line.includes('error'));
}

for (const [compiler, pointerSize] of [
  ['gcc', process.arch === 'arm' ? 4 : 8],
  ['arm-linux-gnueabihf-gcc', 4],
]) {
  describeWithProgram(compiler, `the ${8 * pointerSize}-bit ABI, by ${compiler}`, () => {
    test("every size, offset, request, constant, id, flag and type is the kernel's", () => {
      expect(complaints(compiler, figures(ABIS[pointerSize]))).toEqual([]);
    });

    test("with a 64-bit time_t, the buffer, the event and their requests are the kernel's", () => {
      const time64 = ['-D_TIME_BITS=64', '-D_FILE_OFFSET_BITS=64'];
      expect(complaints(compiler, figures(time64For(pointerSize)), time64)).toEqual([]);
    });

    test("the other ABI's figures are refused", () => {
      const refused = complaints(compiler, figures(ABIS[12 - pointerSize])).join();
      expect(refused).toContain('VIDIOC_S_EXT_CTRLS is not');
    });
  });
}
