// Random cameras, as fake drivers, and random profiles for them.
import fc from 'fast-check';
import { ID, WEBCAM_CONTROLS } from './fake-cameras.js';
import { FakeDriver } from './fake-driver.js';

const text = fc.string({ unit: fc.constantFrom(...'ab1 .#:*"\'\\\n-é\x1b'), maxLength: 8 });
const pick = (values) => fc.constantFrom(...values);
const integerIn = ({ min = 0, max = 255, step = 1 }) =>
  fc
    .bigInt(0n, (BigInt(max) - BigInt(min)) / BigInt(step))
    .map((n) => BigInt(min) + n * BigInt(step));

/** A valid value of a control: as the driver holds it, and as somebody might type it. */
function valueOf(control) {
  const { type, menu, dims, max } = control;
  const both = (value, typed = value) => ({ value, typed: String(typed) });
  if (menu) return pick(Object.keys(menu)).map((index) => both(BigInt(index)));
  if (type === 'bool') return pick([both(0n, 'off'), both(1n, 'Yes'), both(0n), both(1n, 'true')]);
  if (type === 'bitmask') return fc.bigInt(0n, 2n ** 32n - 1n).map((bits) => both(bits & max));
  if (type === 'str')
    return text.map((each) => both(Buffer.from(`${each}\0`), JSON.stringify(each)));
  if (!dims) return integerIn(control).map((value) => both(value));
  const length = dims[0] * dims[1];
  return fc
    .uint8Array({ minLength: length, maxLength: length })
    .map((bytes) => both(Buffer.from(bytes), `[${bytes}]`));
}

const range = (bound) =>
  fc
    .tuple(fc.bigInt(-bound, bound), fc.bigInt(0n, bound), fc.bigInt(1n, 9n))
    .map(([min, span, step]) => ({ min, max: min + span, step }));

const menu = (label) =>
  fc.dictionary(pick([...'0123578']), label, { minKeys: 1, noNullPrototype: true });

const shape = fc.oneof(
  range(999n),
  range(2n ** 61n).map((limits) => ({ type: 'int64', ...limits })),
  fc.constant({ type: 'bool' }),
  fc.record({
    type: fc.constant('menu'),
    menu: menu(fc.oneof(text, pick(['Off', 'no', '1', '2.0', 'max', 'null', '']))),
  }),
  fc.record({ type: fc.constant('intmenu'), menu: menu(fc.integer({ min: -3, max: 9 })) }),
  fc.record({ type: fc.constant('bitmask'), max: fc.bigInt(1n, 2n ** 32n - 1n) }),
  fc.constant({ type: 'str', max: 16 }),
  fc.record({ type: fc.constant('u8'), dims: fc.tuple(pick([1, 2]), pick([1, 3])) }),
);

const ODD_FLAGS = [
  'disabled',
  'read-only',
  'inactive',
  'volatile',
  'write-only',
  'update',
  'slider',
];

const ownControl = fc.record({
  shape,
  flags: fc.oneof(
    { arbitrary: fc.constant([]), weight: 2 },
    fc.subarray(ODD_FLAGS, { maxLength: 1 }),
  ),
  heldBy: pick([undefined, undefined, [ID.focusAuto, 0]]),
  label: pick(['Own', 'Own', 'Own', 'Gain', 'Sharpness']),
});

/** `{ driver, controls }`: each control has the `value` that it starts at, and another that is `wanted`. */
export const cameras = fc
  .tuple(
    fc.subarray(WEBCAM_CONTROLS),
    fc.array(ownControl, { maxLength: 5 }),
    pick(['uvcvideo', 'other']),
  )
  .chain(([standard, own, driver]) => {
    const all = [
      ...standard,
      ...own.map(({ shape: fields, label, flags, heldBy }, i) => ({
        ...fields,
        id: ID.own + i,
        label: label === 'Own' ? `Own ${i}` : label,
        flags,
        // The product knows the standard's switches, and no others unless they are flagged.
        heldBy: driver === 'other' ? heldBy : undefined,
      })),
    ].map((control) => {
      const hasSwitch = standard.some(({ id }) => id === control.heldBy?.[0]);
      return hasSwitch ? control : { ...control, heldBy: undefined };
    });
    const withValues = all.map((control) =>
      fc
        .tuple(valueOf(control), valueOf(control))
        .map(([{ value }, wanted]) => ({ ...control, value, wanted })),
    );
    return fc.record({ driver: fc.constant(driver), controls: fc.tuple(...withValues) });
  });

export const driverOf = ({ controls, driver }, options) =>
  new FakeDriver(controls, { driver, ...options });

const hexId = ({ id }) => `0x${id.toString(16)}`;

/** `{ camera, settings }`: valid settings `{ id, name, typed, value }` for some controls, in any order. */
export const cases = cameras.chain((camera) => {
  const settings = camera.controls.map((control) => {
    const isShared = camera.controls.filter(({ label }) => label === control.label).length > 1;
    const names = isShared
      ? [hexId(control)]
      : [control.label, control.label.toUpperCase(), hexId(control)];
    return pick(names).map((name) => ({ id: control.id, name, ...control.wanted }));
  });
  const some = fc.tuple(...settings).chain((all) => fc.shuffledSubarray(all));
  return fc.record({ camera: fc.constant(camera), settings: some });
});

export const controlsOf = (settings) =>
  Object.fromEntries(settings.map(({ name, typed }) => [name, typed]));
