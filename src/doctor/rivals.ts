/** Other things that set controls. */
import { basename, join } from 'node:path';
import { type Diagnostic, error, warning } from '../support/diagnostic.js';
import { type Check, namesIn, textOf, withFix } from './finding.js';
import { findCommands } from './starters.js';

/** Each tool with the flags that write. uvcdynctrl's own rule, for one, only adds mappings. */
const SETTERS = [
  /\bv4l2-ctl\b[^;&|\n]*?\s["']?(-c|--set-ctrl)/,
  /\buvcdynctrl\b[^;&|\n]*?\s["']?(-s|--set|-L|--load)\b/,
  /\bcameractrls(\.py)?\b[^;&|\n]*?\s["']?(-c|--controls)\b/,
  /\bcameractrlsd\b/,
  /\bv4l2ctrl\b[^;&|\n]*?\s-l\b/,
  /\byavta\b[^;&|\n]*?\s(-w|--set-control)\b/,
  /\bguvcview\b[^;&|\n]*?\s(-p|--profile)\b/,
  /\buvcc\s+(set|import)\b/,
];

/** Daemons that set controls if their configuration says so. */
const DAEMONS = new Map([
  ['motion', 'video_params in motion.conf'],
  ['crowsnest', 'v4l2ctl in crowsnest.conf'],
  ['ustreamer', 'its options, such as --brightness'],
  ['camera-streamer', 'its --camera-options'],
  ['mjpg_streamer', "input_uvc's options"],
  ['usb_cam_node_exe', 'its parameters, whose defaults count too'],
  ['v4l2_camera_node', 'its parameters'],
]);

function runningRivals(root: string): Diagnostic[] {
  return namesIn(join(root, 'proc'))
    .map(Number)
    .filter((pid) => pid > 0)
    .flatMap((pid) => {
      // An interpreter comes before its script.
      const words = textOf(join(root, `proc/${pid}/cmdline`))
        .split('\0')
        .map((word) => basename(word, '.py'));
      const name = (/^(python[\d.]*|(ba|da)?sh)$/.test(words[0] ?? '') ? words[1] : words[0]) ?? '';
      const [where, title] = [DAEMONS.get(name), `${name} (pid ${pid})`];
      if (name === 'cameractrlsd')
        return [
          withFix(
            error('rival', `${title} also sets controls, whenever a camera is plugged in; run:`),
            'systemctl --user disable --now cameractrlsd',
          ),
        ];
      return where
        ? [warning('rival', `${title} may also set controls; remove them from ${where}`)]
        : [];
    });
}

export function checkRivals(root = '/'): Check {
  const findings = [
    ...findCommands(SETTERS, root).map(({ at, script, fix }) =>
      error(
        'rival',
        `this also sets controls${script ? `, through ${script}` : ''}, and the last to write wins; move its values to a profile ("camprofile import" reads most), and ${fix}`,
        at,
      ),
    ),
    ...runningRivals(root),
  ];
  return {
    topic: 'other tools',
    summary: `${findings.length || 'no'} other ${findings.length > 1 ? 'rules or daemons set' : 'rule or daemon sets'} controls`,
    findings,
  };
}
