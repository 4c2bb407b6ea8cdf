import { inScene, type Reader } from '../finding.js';
import { contentLines } from '../ini.js';
import { readCommandLine } from '../shell/command-line.js';
import { Budget, Scope } from '../shell/scope.js';
import { MENTIONS_TOOL } from '../shell/tools.js';

const SCHEDULE = /^(?:@[a-z]+|([\d*][\d*,/-]*)\s+([\d*][\d*,/-]*)(?:\s+[\w*,/-]+){3})\s+/;

/** A profile has no clock, so what is set at one time of day becomes a scene: `at_0730`. */
function sceneAt(minute = '*', hour = '*'): string | undefined {
  const time = [hour, minute].map((part) => part.padStart(2, '0')).join('');
  return /^\d{4}$/.test(time) ? `at_${time}` : undefined;
}

export const crontab: Reader = {
  name: 'crontab',
  title: 'a crontab with such commands',
  recognises: (source) =>
    contentLines(source).some(({ text }) => SCHEDULE.test(text) && MENTIONS_TOOL.test(text)),
  read(source) {
    const scope = new Scope(new Budget(source.at(0)));
    return contentLines(source).flatMap(({ text, at }) => {
      const [schedule = '', minute, hour] = SCHEDULE.exec(text) ?? [];
      if (schedule && !MENTIONS_TOOL.test(text) && !text.includes('$')) return [];
      const line = text
        .slice(schedule.length)
        .replace(/^root\s+/, '')
        .replaceAll('\\%', '%');
      return inScene(sceneAt(minute, hour), readCommandLine({ text: line, at }, scope));
    });
  },
};
