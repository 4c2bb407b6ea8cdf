import type { Action } from '../view.js';

type Check = (value: unknown) => boolean;

const isText: Check = (value) => typeof value === 'string';

const FIELDS: Record<Action['type'], Record<string, Check>> = {
  set: { control: Number.isInteger, value: isText },
  back: { control: Number.isInteger },
  camera: { camera: Number.isInteger },
  scene: { scene: (value) => value === null || isText(value) },
  'new-scene': { scene: isText },
  apply: {},
  adopt: {},
  revert: {},
  reload: {},
  save: {},
  lock: {},
};

export function isWellFormed(body: unknown): body is Action {
  const given = new Map(Object.entries(body ?? {}));
  const fields = Object.entries(FIELDS).find(([type]) => type === given.get('type'))?.[1];
  return fields !== undefined && Object.entries(fields).every(([key, is]) => is(given.get(key)));
}
