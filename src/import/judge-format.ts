import { chooseFormat, type Format } from '../control/format.js';
import { sizeOf } from '../control/parse-payload.js';
import { yamlText } from '../profile/write-yaml.js';
import type { Finding } from './finding.js';
import type { InspectedCamera, Kept, Verdict } from './judge-controls.js';

const KEYS = { pixelFormat: 'pixel_format', size: 'size', fps: 'fps' } as const;

function judge(finding: Finding): Verdict {
  const { name, meaning, isPreference } = finding;
  if (!('literal' in meaning)) {
    return { finding, leftOut: 'leftOut' in meaning ? meaning.leftOut : meaning.relative };
  }
  const { text } = meaning.literal;
  return {
    finding,
    key: name,
    text: name === KEYS.fps ? text : yamlText(text),
    value: text,
    comment: isPreference ? 'not in the file: it is what the other tool prefers' : undefined,
  };
}

function formatOf(verdicts: readonly Verdict[]): Format {
  const [pixelFormat, size, fps] = Object.values(KEYS).map((key) => {
    const value = verdicts.find((each): each is Kept => 'key' in each && each.key === key)?.value;
    return typeof value === 'string' ? value : undefined;
  });
  return { pixelFormat, size: sizeOf(size ?? ''), fps: fps ? Number(fps) : undefined };
}

/** The keys of `format`, less those that the camera turns out not to offer. */
export function judgeFormat(
  findings: readonly Finding[],
  device: InspectedCamera | undefined,
): Verdict[] {
  let verdicts = findings.map(judge);
  while (device?.formats && verdicts.some((each) => 'key' in each)) {
    const problem = chooseFormat(formatOf(verdicts), device.format, device.formats);
    if (!('message' in problem)) break;
    const kept = verdicts.filter((each) => 'key' in each);
    const culprit = kept.find(({ key }) => key === KEYS[problem.key]) ?? kept[0];
    verdicts = verdicts.map((each) =>
      each === culprit ? { finding: each.finding, leftOut: problem.message } : each,
    );
  }
  return verdicts;
}
