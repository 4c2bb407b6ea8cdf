import { basename } from 'node:path';
import { quote } from '../../control/spelling.js';
import { cameractrlsSetting } from '../cameractrls-values.js';
import { aimedAt, type Finding, inScene, leftOut, type Reader } from '../finding.js';
import { type IniOption, iniSections } from '../ini.js';
import { checkCount } from '../limits.js';
import { type CameraReference, cameraAt } from '../camera-reference.js';

/** cameractrls names the file after the camera's link, and that is all the identity there is. */
function cameraOf(file: string): CameraReference | undefined {
  const link = basename(file).replace(/\.ini$/i, '');
  if (/^video\d+$/.test(link)) return cameraAt(link);
  if (!/-video-index\d+$/.test(link)) return undefined;
  if (link.startsWith('usb-')) return cameraAt(`/dev/v4l/by-id/${link}`);
  return /^(pci|platform)-/.test(link) ? cameraAt(`/dev/v4l/by-path/${link}`) : undefined;
}

function findingOf({ key, value, at }: IniOption): Finding {
  return value === undefined
    ? leftOut(quote(key), 'it is not of the form name = value', at)
    : cameractrlsSetting(key, value, at);
}

export const cameractrls: Reader = {
  name: 'cameractrls',
  title: "cameractrls' INI file",
  recognises: ({ text }) => /^[ \t]*\[ ?preset_\d+ ?\]/im.test(text),
  read(source) {
    const sections = iniSections(source);
    const isCommon = ({ name }: { name: string }): boolean => /^(default)?$/i.test(name);
    const common = sections.filter(isCommon).flatMap(({ entries }) => entries.map(findingOf));
    const presets = sections.filter((section) => !isCommon(section));
    checkCount(common.length * presets.length, source);
    const findings = presets.flatMap(({ name, entries }) =>
      inScene(name.toLowerCase(), [...common, ...entries.map(findingOf)]),
    );
    return aimedAt(cameraOf(source.file), presets.length > 0 ? findings : common);
  },
};
