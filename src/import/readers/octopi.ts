import type { Reader } from '../finding.js';
import { joinedLines } from '../ini.js';
import { withoutMarks } from '../shell/arguments.js';
import { readCommandLine } from '../shell/command-line.js';
import { Budget, Scope } from '../shell/scope.js';
import { wordsOf } from '../streamers/commands.js';
import { readFlags } from '../streamers/read-flags.js';
import { MJPG_STREAMER } from '../streamers/table.js';

const OPTIONS = 'camera_usb_options';

export const octopi: Reader = {
  name: 'octopi',
  title: "OctoPi's octopi.txt",
  cause: `OctoPi gives a USB camera only the last ${OPTIONS}`,
  recognises: ({ text }) => /^[ \t]*camera_usb_options=/m.test(text),
  read(source) {
    const scope = new Scope(new Budget(source.at(0)));
    const lines = joinedLines(source);
    const others = lines.flatMap((line) => readCommandLine(line, scope));
    const { at } = lines.findLast(({ text }) => text.startsWith(OPTIONS)) ?? { at: source.at(0) };
    const flags = wordsOf({ text: scope.get(OPTIONS), at });
    return [...others, ...readFlags(MJPG_STREAMER, flags).map(withoutMarks)];
  },
};
