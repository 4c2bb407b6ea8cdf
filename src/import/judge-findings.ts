import type { Finding } from './finding.js';
import { groupBy } from './group-by.js';
import { type InspectedCamera, judgeControls, type Verdict } from './judge-controls.js';
import { judgeFormat } from './judge-format.js';
import { lastWins } from './last-wins.js';

/** One camera's profile, before it is written out. */
export interface Verdicts {
  readonly controls: readonly Verdict[];
  readonly scenes: ReadonlyMap<string, readonly Verdict[]>;
  /** The scene that `controls` was taken from. */
  readonly baseScene: string | undefined;
  readonly format: readonly Verdict[];
  /** What is left out, and is neither a control nor a part of `format`. */
  readonly others: readonly Verdict[];
  readonly replaced: ReadonlyMap<Finding, Finding>;
}

/** The one that cameractrls restores when the camera is plugged in. */
const STARTING_SCENE = 'preset_1';

const ofKind = (findings: readonly Finding[], wanted: Finding['kind']): Finding[] =>
  findings.filter(({ kind }) => kind === wanted);

export function judgeFindings(
  findings: readonly Finding[],
  device: InspectedCamera | undefined,
): Verdicts {
  const settings = findings.filter(({ kind }) => kind !== 'other');
  const layers = new Map(
    [...groupBy(settings, ({ scene }) => scene)].map(([scene, own]) => [scene, lastWins(own)]),
  );
  const names = [...layers.keys()].filter((name) => name !== undefined);
  const baseScene = layers.has(undefined)
    ? undefined
    : names.find((name) => name === STARTING_SCENE || names.length === 1);
  const layer = (name: string | undefined): readonly Finding[] => layers.get(name)?.findings ?? [];

  const controls = judgeControls(ofKind(layer(baseScene), 'control'), device);
  const scenes = names.map((name): [string, Verdict[]] => [
    name,
    name === baseScene ? controls : judgeControls(ofKind(layer(name), 'control'), device, controls),
  ]);

  const formats = [baseScene, ...names].map((name) => ofKind(layer(name), 'format'));
  const format = formats.find((parts) => parts.length > 0) ?? [];
  const otherFormats = formats
    .flat()
    .filter(({ name, typed }) => !format.some((part) => part.name === name && part.typed === typed))
    .map((finding) => ({ finding, leftOut: 'a scene cannot have a format of its own' }));
  return {
    controls,
    scenes: new Map(scenes),
    baseScene,
    format: judgeFormat(format, device),
    others: [...judgeFormat(ofKind(findings, 'other'), undefined), ...otherFormats],
    replaced: new Map([...layers.values()].flatMap(({ replaced }) => [...replaced])),
  };
}
