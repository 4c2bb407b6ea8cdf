import { quote } from '../../control/spelling.js';
import { leftOut, type Reader } from '../finding.js';
import { contentLines, joinedLines } from '../ini.js';
import { readCommandLine } from '../shell/command-line.js';
import { Budget, Scope } from '../shell/scope.js';
import { MENTIONS_TOOL } from '../shell/tools.js';
import { unresolved } from '../shell/unresolved.js';

/** `Exec` is an autostart entry's, which has the same syntax. */
const STARTS = ['ExecStartPre', 'ExecStart', 'ExecStartPost', 'Exec'];
const VARIABLE = /["'](\w+)=([^"']*)["']|\b(\w+)=(?:"([^"]*)"|(\S*))/g;

function withoutSpecifiers(line: string): string {
  return line
    .replace(/^[-@:+!]+/, '')
    .replace(/%[%a-z]|\$\$/gi, (text) => (/\w/.test(text) ? unresolved(text) : text.charAt(0)));
}

export const systemd: Reader = {
  name: 'systemd',
  title: 'a systemd service or an autostart entry with such commands',
  recognises: (source) =>
    contentLines(source).some(({ text }) =>
      /^(\[(Service|Desktop Entry)\]$|ExecStart(Pre|Post)?=)/.test(text),
    ),
  read(source) {
    const scope = new Scope(new Budget(source.at(0)));
    const entries = joinedLines(source).map(({ text, at }) => {
      const [head = '', key = ''] = /^(\w+)\s*=\s*/.exec(text) ?? [];
      return { key, text: text.slice(head.length), at };
    });
    const under = (wanted: string): typeof entries => entries.filter(({ key }) => key === wanted);
    for (const { text } of under('Environment')) {
      for (const [, quoted, value, bare = '', inner, plain] of text.matchAll(VARIABLE)) {
        scope.set(quoted ?? bare, value ?? inner ?? plain ?? '');
      }
    }
    const findings = STARTS.flatMap(under).flatMap(({ text, at }) =>
      readCommandLine({ text: withoutSpecifiers(text), at }, scope),
    );
    const others = entries.flatMap(({ key, text, at }) => {
      if (key === 'ExecStart' && findings.length === 0 && !MENTIONS_TOOL.test(text)) {
        return leftOut(quote(text), 'if it is a script that sets the camera, import that', at);
      }
      const isLater = /^Exec(Stop|Reload)/.test(key) && MENTIONS_TOOL.test(text);
      return isLater ? leftOut(key, 'it does not run when the service starts', at) : [];
    });
    return [...findings, ...others];
  },
};
