import type { Control } from '../control/control.js';
import { assumedControl, classOf, STANDARD_CLASSES } from '../control/standard.js';
import { errorCode } from '../support/system-error.js';
import { CONSTANTS as C } from './abi.js';
import { type Device, isUnreachable } from './device.js';
import { CLASS_TYPE, queryOnce, type QueryRequest, withDetails } from './query-control.js';

/** No driver has nearly as many controls, or as many broken ones; past these we stop asking. */
const MAX_CONTROLS = 4096;
const MAX_FAILURES = 64;

/** A class's ids lie close together, so this many are tried one by one around a broken control. */
const NEIGHBOURHOOD = 64;

const FAILED = Symbol('failed');
type Answer = Control | undefined | typeof FAILED;
type Ask = (id: number) => Promise<Answer>;

/** Asks one generation of the query. ENOTTY counts as no control; a camera's fault is an answer too. */
function asker(device: Device, request: QueryRequest, flags: number): Ask {
  return (id) =>
    queryOnce(device, request, id | flags).catch((caught: unknown) => {
      if (isUnreachable(caught)) throw caught;
      return errorCode(caught) === 'ENOTTY' ? undefined : FAILED;
    });
}

/**
 * A failed NEXT query does not say which control failed. It fails from every id below that control,
 * so the control is where the failures stop: gallop past that point, then bisect.
 */
async function findBrokenId(next: Ask, after: number): Promise<number> {
  let [low, high] = [after, after + 1];
  while (high < C.V4L2_CTRL_ID_MASK && (await next(high)) === FAILED) {
    [low, high] = [high, Math.min(high + 2 * (high - low), C.V4L2_CTRL_ID_MASK)];
  }
  while (high - low > 1) {
    const middle = (low + high) >>> 1;
    if ((await next(middle)) === FAILED) low = middle;
    else high = middle;
  }
  return high;
}

const idsFrom = (first: number): number[] =>
  Array.from({ length: NEIGHBOURHOOD }, (_, i) => first + i);

/** Where the standard's own controls of a class begin. */
const baseOf = (controlClass: number): number => (controlClass << 16) | 0x900;

/** The broken controls among these ids, up to and with the first sound one. */
async function probe(exactly: Ask, ids: readonly number[]): Promise<Control[]> {
  const found: Control[] = [];
  for (const id of ids) {
    const answer = await exactly(id);
    if (answer === FAILED) found.push(assumedControl(id));
    else if (answer) return [...found, answer];
  }
  return found;
}

/** Whether failures say nothing of any control, because an id that cannot exist fails too. */
const failsAlways = async (exactly: Ask): Promise<boolean> =>
  (await exactly(C.V4L2_CTRL_ID_MASK)) === FAILED;

/** The controls that come next, when the NEXT query has failed. */
async function stepPastFailure(next: Ask, exactly: Ask, after: number): Promise<Control[]> {
  const isBlind = await failsAlways(exactly);
  const first = Math.max(after + 1, baseOf(classOf(after)), C.V4L2_CID_BASE);
  const near = isBlind ? [] : await probe(exactly, idsFrom(first));
  if (near.length > 0) return near;
  const retried = await next(after);
  if (retried !== FAILED) return retried ? [retried] : [];
  if (isBlind) return [];
  // The search may leap to a later broken control, so look back at the likely places on the way.
  const broken = await findBrokenId(next, after);
  const likely = [...STANDARD_CLASSES.map(baseOf), broken + 1 - NEIGHBOURHOOD].flatMap(idsFrom);
  const skipped = [...new Set(likely)].filter((id) => id > after && id <= broken);
  const found = await probe(
    exactly,
    skipped.sort((a, b) => a - b),
  );
  return found.length > 0 || broken === C.V4L2_CTRL_ID_MASK ? found : [assumedControl(broken)];
}

async function walk(device: Device, request: QueryRequest, nextFlags: number): Promise<Control[]> {
  const [next, exactly] = [asker(device, request, nextFlags), asker(device, request, 0)];
  const found: Control[] = [];
  for (let after = 0, failures = 0; found.length < MAX_CONTROLS && failures < MAX_FAILURES;) {
    const answer = await next(after);
    if (answer === FAILED) failures++;
    const answers =
      answer === FAILED ? await stepPastFailure(next, exactly, after) : answer ? [answer] : [];
    const id = answers.at(-1)?.id ?? 0;
    // An id that does not advance, or that still has our flags, is from a driver that ignores them.
    if (id <= after || id > C.V4L2_CTRL_ID_MASK) break;
    found.push(...answers);
    after = id;
  }
  return found;
}

/** For drivers without NEXT_CTRL: the user class has gaps, and private ids end at the first EINVAL. */
async function scan(device: Device): Promise<Control[]> {
  const ask = asker(device, 'VIDIOC_QUERYCTRL', 0);
  const isBlind = await failsAlways(ask);
  const found: Control[] = [];
  let failures = 0;
  const add = async (id: number): Promise<boolean> => {
    const answer = await ask(id);
    if (!answer || (answer === FAILED && isBlind)) return false;
    if (answer === FAILED) failures++;
    found.push(answer === FAILED ? assumedControl(id) : { ...answer, id });
    return true;
  };
  for (let id = C.V4L2_CID_BASE; id < C.V4L2_CID_LASTP1; id++) await add(id);
  for (
    let id = C.V4L2_CID_PRIVATE_BASE;
    found.length < MAX_CONTROLS && failures < MAX_FAILURES;
    id++
  ) {
    if (!(await add(id))) break;
  }
  // A driver that answers nothing is not one without controls: let its own error say why.
  if (isBlind && found.length === 0) await queryOnce(device, 'VIDIOC_QUERYCTRL', C.V4L2_CID_BASE);
  return found;
}

/**
 * Every control, DISABLED ones included, by the newest method that the driver has. One that the
 * camera fails to describe is listed with no limits.
 */
export async function enumerateControls(device: Device): Promise<Control[]> {
  let entries = await walk(
    device,
    'VIDIOC_QUERY_EXT_CTRL',
    C.V4L2_CTRL_FLAG_NEXT_CTRL | C.V4L2_CTRL_FLAG_NEXT_COMPOUND,
  );
  if (entries.length === 0)
    entries = await walk(device, 'VIDIOC_QUERYCTRL', C.V4L2_CTRL_FLAG_NEXT_CTRL);
  if (entries.length === 0) entries = await scan(device);

  const headings = new Map<number, string>();
  const controls: Control[] = [];
  for (const entry of entries) {
    if (entry.type === CLASS_TYPE) headings.set(classOf(entry.id), entry.label);
    else
      controls.push({
        ...(await withDetails(device, entry)),
        heading: headings.get(classOf(entry.id)) ?? entry.heading,
      });
  }
  return controls;
}
