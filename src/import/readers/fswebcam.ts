import type { Reader } from '../finding.js';
import { contentLines } from '../ini.js';
import { MENTIONS_TOOL } from '../shell/tools.js';
import { readFlags } from '../streamers/read-flags.js';
import { FSWEBCAM } from '../streamers/table.js';
import { unquote } from '../values.js';

export const fswebcam: Reader = {
  name: 'fswebcam',
  title: 'the file that fswebcam -c reads',
  recognises(source) {
    const lines = contentLines(source).map(({ text }) => text);
    const isScript = lines.some(
      (text) => !/^(save|log|exec)\s/.test(text) && MENTIONS_TOOL.test(text),
    );
    return !isScript && lines.some((text) => /^set\s+["']?[a-z][\w ,()"']{1,60}=/i.test(text));
  },
  // Each line is a long option without its dashes.
  read: (source) =>
    readFlags(
      FSWEBCAM,
      contentLines(source).map(({ text, at }) => {
        const [key = '', value = ''] = text.replace(/\s+#.*/, '').split(/\s+(.*)/);
        return { text: `--${key}=${/^"[^"]*"$/.test(value) ? unquote(value) : value}`, at };
      }),
    ),
};
