// Listings and scripts are decorated, wrapped, cut and joined at random. The result is the clean
// text's, or a message names the line. No value lands on another camera.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { importSettings } from '../../src/import/import-settings.js';
import { diagnosticsOf } from '../../src/support/diagnostic.js';
import { Source } from '../../src/support/source.js';

const RUNS = Number(process.env.PASTES ?? 300);
const CONTROLS = [
  ['brightness', '0x00980900'],
  ['contrast', '0x00980901'],
  ['gain', '0x00980913'],
  ['backlight_compensation', '0x0098091c'],
  ['zoom_absolute', '0x009a090d'],
];

/** Cameras with their settings. Each value occurs once, so it tells whose it is. */
const cameras = fc
  .array(fc.subarray(CONTROLS, { minLength: 1 }), { minLength: 1, maxLength: 3 })
  .map((all) =>
    all.map((controls, i) => ({
      node: `/dev/video${10 + 2 * i}`,
      settings: controls.map(([name, id], j) => ({ name, id, value: 111 + 100 * i + 10 * j })),
    })),
  );

/** A line knows the values that it holds, or holds a part of. */
const line = (text, ...values) => ({ text, values });
const each = (change) => (lines) => lines.map((it, i) => ({ ...it, text: change(it.text, i) }));
const split = (cut) => (lines) =>
  lines.flatMap((it) => (cut(it.text) ?? ['']).map((text) => ({ ...it, text })));
const some = (change) =>
  fc
    .array(fc.boolean(), { minLength: 7, maxLength: 7 })
    .map((chosen) => each((text, i) => (chosen[i % 7] && text !== '' ? change(text) : text)));
const columns = (min, max) => fc.integer({ min, max });

const atColumn = (width) => split((text) => text.match(new RegExp(`.{1,${width}}`, 'g')));
const atSpaces = (width) =>
  split((text) => text.match(new RegExp(`.{1,${width}}(?= |$)|\\S+`, 'g'))?.map((it) => it.trim()));
const padded = (width) => (lines) => each((text) => text.padEnd(width))(atColumn(width)(lines));
const joined = fc.array(fc.boolean(), { minLength: 5, maxLength: 5 }).map(
  (chosen) => (lines) =>
    lines.reduce((all, next, i) => {
      if (i === 0 || !chosen[i % 5]) return [...all, next];
      const last = all.at(-1);
      return [
        ...all.slice(0, -1),
        line(`${last.text} ${next.text}`, ...last.values, ...next.values),
      ];
    }, []),
);
const unchanged = fc.constant((lines) => lines);

function outcomeOf(lines) {
  const source = new Source('paste', lines.map(({ text }) => `${text}\n`).join(''));
  let result;
  try {
    result = importSettings(source);
  } catch (caught) {
    result = { profiles: [], diagnostics: diagnosticsOf(caught), isRefused: true };
  }
  const named = result.diagnostics
    .filter(({ severity, at }) => severity !== 'note' && at)
    .flatMap(({ at }) => lines[source.position(at.offset).line - 1]?.values ?? []);
  const imported = result.profiles
    .map(({ text }) => parse(text))
    .flatMap(({ match, controls }) =>
      Object.entries(controls).map(([name, value]) => ({ node: match?.path, name, value })),
    )
    .filter(({ name }) => !name.endsWith('_automatic'));
  return { ...result, text: source.text, named: new Set(named), imported };
}

/** Returns whether the result is exactly the clean text's. */
function check(all, lines) {
  const { text, named, imported, isRefused } = outcomeOf(lines);
  const wanted = all.flatMap(({ node, settings }) =>
    settings.map(({ name, value }) => ({ node, name, value })),
  );
  const isIn = (list) => (it) => list.some((other) => JSON.stringify(other) === JSON.stringify(it));
  const lost = wanted.filter((it) => !isIn(imported)(it));
  const present = new Set(lines.flatMap(({ values }) => values));
  const silent = lost.filter(({ value }) => present.has(value) && !named.has(value));
  const strays = imported.filter((it) => !isIn(wanted)(it));
  const misplaced = strays.filter(({ node, value }) =>
    wanted.some((it) => it.value === value && node !== undefined && it.node !== node),
  );
  const unexplained = strays.filter(({ name }) =>
    lost.every((it) => !(it.name.includes(name) && named.has(it.value))),
  );
  const faults = { silent: isRefused ? [] : silent, misplaced, unexplained };
  expect(faults, text).toEqual({ silent: [], misplaced: [], unexplained: [] });
  return lost.length + strays.length === 0;
}

function run(arbitraries, linesOf) {
  let exact = 0;
  const property = fc.property(cameras, fc.tuple(...arbitraries), (all, [form, ...changes]) => {
    const lines = changes.reduce((text, change) => change(text), linesOf(all, form));
    if (check(all, lines)) exact++;
  });
  fc.assert(property, { seed: 13, numRuns: RUNS });
  return exact / RUNS;
}

const INTRODUCTIONS = [
  (node) => `pi@host:~ $ v4l2-ctl -d ${node} -L`,
  (node) => `$ v4l2-ctl --device="${node}" -L`,
  (node) => `${node}:`,
  (node) => `==== ${node} ====`,
];

const listing = (all, introduce) =>
  all.flatMap(({ node, settings }) => [
    line(introduce(node)),
    line(''),
    line('User Controls'),
    ...settings.map(({ name, id, value }) =>
      line(
        `${name.padStart(31)} ${id} (int)    : min=0 max=9000 step=1 default=128 value=${value}`,
        value,
      ),
    ),
  ]);

const onControls = (change) => some((text) => (text.includes('(int)') ? change(text) : text));
const introduction = fc.constantFrom(...INTRODUCTIONS);
const margin = fc.constantFrom('', '> ', '> > ', '    ').map((it) => each((text) => it + text));
const listMarks = fc
  .constantFrom('- ', '-', '* ', '• ', '1. ')
  .chain((mark) => onControls((text) => mark + text.trim()));

test('a listing that is decorated, wrapped or joined reads as the clean one', () => {
  const reshaped = fc.oneof(
    unchanged,
    joined,
    columns(56, 100).map(atColumn),
    columns(56, 100).map(padded),
    columns(50, 100).map(atSpaces),
  );
  const flags = onControls((text) => `${text} flags=slider`);
  expect(run([introduction, flags, listMarks, reshaped, margin], listing)).toBeGreaterThan(0.98);
});

test('a listing with remarks reads as the clean one', () => {
  const remark = fc
    .constantFrom('  <-- was value=5', ' # flags=inactive?', ' (mine)', '   // on /dev/video3')
    .chain((it) => onControls((text) => text + it));
  expect(run([introduction, listMarks, remark, margin], listing)).toBe(1);
});

test('a listing that is cut gives no wrong value, and names what it lacks', () => {
  const cut = fc.oneof(
    columns(45, 95).chain((width) => onControls((text) => `${text.slice(0, width)}…`)),
    columns(40, 88).chain((width) => onControls((text) => text.slice(0, width))),
    columns(45, 88).map((width) => each((text) => text.slice(0, width))),
  );
  expect(run([introduction, cut, margin], listing)).toBeLessThan(0.5);
});

const pairs = (settings) => settings.map(({ name, value }) => `${name}=${value}`);
const COMMANDS = [
  (node, own) => `v4l2-ctl -d ${node} -c ${pairs(own).join(',')}`,
  (node, own) => `v4l2-ctl --device=${node} --set-ctrl=${pairs(own).join(' --set-ctrl=')}`,
  (node, own) => `sudo v4l2-ctl -c ${pairs(own).join(' -c ')} -d ${node}`,
  (node, own) => `fswebcam -d ${node} --set ${pairs(own).join(' --set ')} still.jpg`,
  (node, own) => `gst-launch-1.0 v4l2src device=${node} extra-controls=c,${pairs(own)} ! fakesink`,
];

const script = (all, command) =>
  all.flatMap(({ node, settings }) =>
    [settings.slice(0, 2), settings.slice(2)]
      .filter((own) => own.length > 0)
      .map((own) => line(command(node, own), ...own.map(({ value }) => value))),
  );

const command = fc.constantFrom(...COMMANDS);
const decorated = fc.oneof(
  some((text) => `pi@host:~ $ ${text}`),
  some((text) => `- ${text}`),
  some((text) => text.replace(/ --?(?=[a-z])/g, ' –')),
  some((text) => `${text} 2>/dev/null`),
);

test('commands that are decorated, continued or joined read as the clean ones', () => {
  const continued = fc.constant(split((text) => text.replace(/ (?=-)/g, ' \\\n  ').split('\n')));
  const remark = some((text) => `${text}  # was gain=1`);
  expect(run([command, decorated, fc.oneof(joined, continued, remark)], script)).toBe(1);
});

test('commands that are wrapped give no wrong value, and name what they lack', () => {
  const wrapped = fc.oneof(columns(40, 90).map(atSpaces), columns(40, 90).map(atColumn));
  expect(run([command, fc.oneof(unchanged, decorated), wrapped], script)).toBeLessThan(0.7);
});

test('commands that are cut give no wrong value, and name what they lack', () => {
  const cut = columns(30, 80).chain((width) => some((text) => `${text.slice(0, width)}…`));
  expect(run([command, cut], script)).toBeLessThan(0.7);
});
