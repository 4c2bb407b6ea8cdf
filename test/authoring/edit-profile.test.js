import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Document, parse } from 'yaml';
import { withSession } from '../../src/camera/camera.js';
import { takeSnapshot } from '../../src/camera/snapshot.js';
import { ControlIndex } from '../../src/control/names.js';
import { decodeText } from '../../src/support/decode-text.js';
import { editProfile, withText } from '../../src/authoring/edit-profile.js';
import { encodeLike } from '../../src/authoring/encode-like.js';
import { cameraFrom } from '../support/cameras.js';

const now = await withSession(cameraFrom(), takeSnapshot);
const index = new ControlIndex([...now.controls.values()], true);

function edited(text, values, scene, inherited) {
  const base = inherited && { parts: [...withText('base.yaml', inherited).parts, undefined] };
  const profile = withText('desk.yaml', text, base);
  expect(profile.broken).toBe(false);
  const changes = Object.entries(values).map(([name, value]) => ({
    control: index.find(name)[0],
    value: BigInt(value),
  }));
  return editProfile(profile, scene, changes, { now, index })?.at.source.text;
}

test.each([
  ['a comment in a column', 'controls:\n  gain: 100   # g\n', 'controls:\n  gain: 5     # g\n'],
  ['a close comment', 'controls:\n  gain: 100 # g\n', 'controls:\n  gain: 5 # g\n'],
  ['another spelling', 'Controls:\n  "GAIN" : "1"\n', 'Controls:\n  "GAIN" : 5\n'],
  ['two spellings', 'controls: { gain: 1, 0x00980913: 1 }', 'controls: { gain: 5, 0x00980913: 5 }'],
  ['a value that is as wanted', 'controls:\n  gain: 2%\n', 'controls:\n  gain: 2%\n'],
  [
    'the long form',
    'controls:\n  gain:\n    Value: 1 # v\n    optional: yes\n',
    'controls:\n  gain:\n    Value: 5 # v\n    optional: yes\n',
  ],
  ['a value on its own line', 'controls:\n  gain: # g\n    1\n', 'controls:\n  gain: # g\n    5\n'],
  [
    'a block scalar',
    'controls:\n  gain: >-\n    1\n\n  contrast: 2\n',
    'controls:\n  gain: 5\n\n  contrast: 2\n',
  ],
  ['no last line end', 'controls:\n    contrast: 2', 'controls:\n    contrast: 2\n    gain: 5'],
  [
    'comments after the block',
    'controls:\n  contrast: 2\n  # ours\n\n# theirs\nscenes:\n',
    'controls:\n  contrast: 2\n  # ours\n  gain: 5\n\n# theirs\nscenes:\n',
  ],
  [
    "save's sleeping control",
    'controls:\n  # gain: 1  # asleep\n  contrast: 2\n',
    'controls:\n  # gain: 1  # asleep\n  gain: 5\n  contrast: 2\n',
  ],
  [
    "a comment of save's that goes on beneath",
    'controls:\n  # gain: 1  # a\n             # b\n  # hue: 1\n  contrast: 2\n',
    'controls:\n  # gain: 1  # a\n             # b\n  gain: 5\n  # hue: 1\n  contrast: 2\n',
  ],
  [
    'no controls',
    '---\nmatch: any # all\n...\n',
    '---\nmatch: any # all\ncontrols:\n  gain: 5\n...\n',
  ],
  [
    'nothing under controls',
    'controls: # none\nmatch: any\n',
    'controls: # none\n  gain: 5\nmatch: any\n',
  ],
  [
    'only a comment under controls',
    'controls:\n  # none\nmatch: any\n',
    'controls:\n  gain: 5\n  # none\nmatch: any\n',
  ],
  ['null', 'controls: ~ # none\n', 'controls: # none\n  gain: 5\n'],
  ['an empty map', 'controls: {}\n', 'controls:\n  gain: 5\n'],
  [
    'an empty map with a comment',
    'controls: {\n  # none\n }\n',
    'controls: { gain: 5\n  # none\n }\n',
  ],
  ['a last comma', 'controls: { contrast: 2, }\n', 'controls: { contrast: 2, gain: 5, }\n'],
  [
    'a flow map of several lines',
    'controls: {\n  contrast: 2, # c\n }\n',
    'controls: {\n  contrast: 2, # c\n  gain: 5\n }\n',
  ],
  ['JSON', '{\n  "match": "any"\n}\n', '{\n  "match": "any",\n  "controls": { "gain": 5 }\n}\n'],
  [
    'an alias',
    'controls:\n  contrast: &x 2\n  gain: *x\n',
    'controls:\n  contrast: &x 2\n  gain: 5\n',
  ],
  [
    'an anchor',
    'controls:\n  gain: &x 2\n  contrast: *x\n',
    'controls:\n  gain: &x 5\n  contrast: 2\n',
  ],
  ['a merge key', 'controls:\n  <<: { gain: 1 }\n', 'controls:\n  <<: { gain: 1 }\n  gain: 5\n'],
])('the base is edited around %s', (_, before, after) => {
  expect(edited(before, { gain: 5 })).toBe(after);
});

test.each([
  [
    'no scenes',
    'controls:\n    gain: 1\n',
    'controls:\n    gain: 1\nscenes:\n    night:\n        gain: 5\n',
  ],
  ['an empty scene', 'scenes:\n  night:\n  day:\n', 'scenes:\n  night:\n    gain: 5\n  day:\n'],
  ['a flow map', 'scenes: { day: {}, night: }\n', 'scenes: { day: {}, night: { gain: 5 } }\n'],
  [
    'an alias',
    'scenes:\n  day: &d { gain: 1 }\n  night: *d\n',
    'scenes:\n  day: &d { gain: 1 }\n  night: { <<: *d, gain: 5 }\n',
  ],
])('a scene is edited around %s', (_, before, after) => {
  expect(edited(before, { gain: 5 }, 'night')).toBe(after);
});

test.each([
  [
    'a frame rate',
    undefined,
    'controls: { gain: &n 30 }\nformat: { fps: *n }\n',
    'controls: { gain: &n 5 }\nformat: { fps: 30 }\n',
  ],
  [
    "a scene's value",
    undefined,
    'controls: { gain: &n 30 }\nscenes: { day: { gain: *n } }\n',
    'controls: { gain: &n 5 }\nscenes: { day: { gain: 30 } }\n',
  ],
  [
    'a description',
    undefined,
    'controls: { gain: { value: &n "30" } }\ndescription: *n\n',
    'controls: { gain: { value: &n 5 } }\ndescription: "30"\n',
  ],
  [
    'a whole scene',
    'day',
    'scenes:\n  day: &look\n    gain: 1 # g\n  noon: *look # n\n',
    'scenes:\n  day: &look\n    gain: 5 # g\n  noon: { gain: 1 } # n\n',
  ],
  [
    'a scene that lacked the control',
    'day',
    'scenes:\n  day: &look { contrast: 1 }\n  noon: { <<: *look, hue: 2 }\n',
    'scenes:\n  day: &look { contrast: 1, gain: 5 }\n  noon: { <<: { contrast: 1 }, hue: 2 }\n',
  ],
  [
    'an empty scene',
    'day',
    'scenes:\n  day: &look {}\n  noon: *look\n',
    'scenes:\n  day: &look { gain: 5 }\n  noon: {}\n',
  ],
])('an alias that is %s keeps its value', (_, scene, before, after) => {
  expect(edited(before, { gain: 5 }, scene)).toBe(after);
});

test('a scene gets a value that it only inherited, under its own spelling', () => {
  expect(edited('controls: { gain: 5 }\nscenes: { Day: {} }', { gain: 5 }, 'day')).toBe(
    'controls: { gain: 5 }\nscenes: { Day: { gain: 5 } }',
  );
});

test("the amount in save's comment follows the value", () => {
  const line = (raw, ms) => `controls:\n  exposure_time_absolute: ${raw}  # ${ms} ms; 2..2500\n`;
  expect(edited(line(300, 30), { exposure_time_absolute: 125 })).toBe(line(125, 12.5));
});

test('an override keeps the options of the setting that it replaces', () => {
  const inherited = 'controls:\n  gain: { value: 1, optional: yes, tolerance: 2 }\n';
  expect(edited('controls:\n', { gain: 50 }, undefined, inherited)).toBe(
    'controls:\n  gain: { value: 50, optional: true, tolerance: 2 }\n',
  );
});

test('an edit that would lose other values is refused', () => {
  expect(edited('<<: { controls: { contrast: 2 } }\n', { gain: 5 })).toBeUndefined();
});

test('in any layout, the values change and nothing else does', () => {
  const values = fc.dictionary(fc.constantFrom('gain', 'contrast', 'brightness'), fc.nat(200), {
    noNullPrototype: true,
  });
  const layout = fc.record({
    indent: fc.integer({ min: 1, max: 6 }),
    collectionStyle: fc.constantFrom('any', 'flow'),
    lineWidth: fc.constantFrom(20, 200),
    defaultKeyType: fc.constantFrom('PLAIN', 'QUOTE_DOUBLE', 'QUOTE_SINGLE'),
  });
  const profiles = fc.record(
    {
      controls: values,
      scenes: fc.dictionary(fc.constantFrom('day', 'night'), values, { noNullPrototype: true }),
    },
    { noNullPrototype: true },
  );
  fc.assert(
    fc.property(
      profiles,
      layout,
      values,
      fc.boolean(),
      (profile, options, changes, hasComments) => {
        const document = new Document(profile);
        const nodes = Object.keys(profile.controls).map((key) =>
          document.getIn(['controls', key], true),
        );
        for (const node of hasComments ? nodes : []) node.comment = ' kept';
        const before = document.toString(options);
        const after = edited(before, changes);
        expect(parse(after)).toEqual({ ...profile, controls: { ...profile.controls, ...changes } });
        expect(after.split('# kept').length).toBe(before.split('# kept').length);
      },
    ),
    { numRuns: 100 },
  );
});

test.each([
  ['CRLF', (text) => Buffer.from(text.replaceAll('\n', '\r\n'))],
  ['CR', (text) => Buffer.from(text.replaceAll('\n', '\r'))],
  ['a byte-order mark', (text) => Buffer.from(`\ufeff${text}`)],
  ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['big-endian UTF-16', (text) => Buffer.from(text, 'utf16le').swap16()],
  ['Windows-1252', (text) => Buffer.from(text.replace('€', '\x80'), 'latin1')],
])('a file with %s stays so', (_, encode) => {
  const textWith = (gain) => `# µ €\ncontrols:\n  gain: ${gain}\n`;
  const bytes = encode(textWith(1));
  expect(encodeLike(bytes, edited(decodeText(bytes), { gain: 5 }))).toEqual(encode(textWith(5)));
});
