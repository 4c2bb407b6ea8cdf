import { originReader } from '../../camera/described/listing-origin.js';
import { likelyId } from '../../control/names.js';
import type { Location, Source } from '../../support/source.js';
import { cameraAt, type CameraReference } from '../camera-reference.js';
import { aimedAt, type Finding, leftOut, type Reader } from '../finding.js';
import { groupBy } from '../group-by.js';
import { contentLines, type Line } from '../ini.js';
import { cNumber, from, pairsIn, settingIn, withFormatKeys } from '../values.js';

/** Lines with commas for the other separators that people use, each character left in its place. */
function listLines(source: Source): Line[] {
  return contentLines(source).map(({ text, at }) => ({
    text: text
      .replace(/\s#.*|\\$/, '')
      .replace(/^(-c |--set-ctrl[ =]|v4l2ctl:)/, (option) => ' '.repeat(option.length))
      .replace(/^(["'])([^"']*=[^"']*)\1$/, ' $2')
      // What `v4l2-ctl --get-ctrl` prints.
      .replace(/^(\w+):( -?\d+)( \(.*\))?$/, '$1=$2')
      .replace(/;|(?<=\d)[ \t](?=\w+=)/g, ','),
    at,
  }));
}

const readPair = (name: string, typed: string, at: Location): Finding =>
  name === 'resolution_index'
    ? leftOut(`${name}=${typed}`, "it is a row of camset's window, not a control", at)
    : settingIn(cNumber)(name, typed, at);

export const list: Reader = {
  name: 'list',
  title: 'a bare list, such as brightness=140,gain=20',
  recognises(source) {
    const lines = listLines(source)
      .map(({ text }) => text)
      .filter((text) => !/^\W*\/dev\/\S+\W*$/.test(text));
    const items = lines.flatMap((text) => text.split(',')).filter((item) => item.trim() !== '');
    const isNumbers = items.every((item) => /^\s*[a-z]\w* ?= ?-?\d+\s*$/.test(item));
    const isKnown = items.some((item) => likelyId(item.split('=')[0] ?? '') !== undefined);
    return lines.length > 0 && lines.every((text) => text.includes('=')) && (isKnown || isNumbers);
  },
  read(source) {
    const originIn = originReader();
    const lines = new Map(
      listLines(source).map((line) => [source.position(line.at.offset).line, line]),
    );
    let camera: CameraReference | undefined;
    const findings = [...source.lines()].flatMap(({ text }, i) => {
      // A comment or a banner may name the node that the values below it are for.
      const device = /=\s*-?\d/.test(text) ? undefined : originIn(text.trim())?.device;
      if (device !== undefined) camera = cameraAt(device);
      const line = device === undefined ? lines.get(i + 1) : undefined;
      return line ? aimedAt(camera, pairsIn(line.text, from(line.at), readPair)) : [];
    });
    const cameras = groupBy(findings, (each) => each.camera?.key).values();
    return [...cameras].flatMap((own) => aimedAt(own[0]?.camera, withFormatKeys(own)));
  },
};
