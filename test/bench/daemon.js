// `watch` beside a udev rule that runs v4l2-ctl.
import { dirname } from 'node:path';
import {
  addUdevRule,
  beginPlug,
  camprofile,
  cleanUp,
  Daemon,
  plug,
  profileFile,
  run,
  setControls,
  sh,
  sleep,
  start,
  STUDIO,
  udevSettled,
  waitFor,
  watch,
  webcamProfile,
} from '../kernel/support/index.js';
import {
  lastWriteTime,
  sample,
  scoped,
  UNDISTURBED_MS,
  USBCAM,
  v4l2CtlCommands,
} from './measure.js';

const RULE = [
  'ACTION=="add", SUBSYSTEM=="video4linux", ATTRS{idVendor}=="046d"',
  'ENV{ID_V4L_CAPABILITIES}=="*:capture:*"',
  ...v4l2CtlCommands('$devnode').map((command) => `RUN+="${command}"`),
].join(', ');

const studio = (rest) => profileFile(webcamProfile(STUDIO, rest));

/** Plugs a camera in and out: the seconds from its node's birth, and transfers, to the last write. */
async function timePlug(t) {
  const camera = await beginPlug(t, USBCAM);
  const end = await lastWriteTime(camera);
  await camera.appeared();
  // udev moves the node's other times.
  const birth = Number(await sh(`stat -c %.3W ${camera.node}`));
  const transfers = camera.transfers().findLastIndex(({ request }) => request === 'SET_CUR') + 1;
  await camera.unplug();
  await udevSettled();
  return { seconds: end - birth, transfers };
}

let ruleSeries;

/** The rule's figures, taken once for all the rows that stand beside them. */
async function rule(samples) {
  ruleSeries ??= await scoped(async (t) => {
    await addUdevRule(t, RULE);
    await timePlug(t); // fills the page cache
    return sample(samples, timePlug);
  });
  return ruleSeries;
}

async function besideRule(samples, target, rows) {
  const theirs = (await rule(samples)).seconds;
  const shared = { unit: 's', peer: 'udev rule', theirs, target };
  return Object.entries(rows).map(([measure, ours]) => ({ measure, ours, ...shared }));
}

export async function plugIn(samples) {
  const { transfers: theirs } = await rule(samples);
  const { first, later, transfers } = await sample(samples, async (t) => {
    await watch(t, [studio()]);
    const cold = await timePlug(t);
    return { first: cold.seconds, transfers: cold.transfers, later: (await timePlug(t)).seconds };
  });
  const times = await besideRule(
    samples,
    { atMost: 0.5 },
    {
      "Node's birth to last write, `watch` as root, its first plug": first,
      'The same, a later plug': later,
    },
  );
  const measure = 'Control transfers up to the last write';
  const target = { below: 1 };
  return [
    ...times,
    { measure, unit: 'transfers', ours: transfers, peer: 'udev rule', theirs, target },
  ];
}

export async function service(samples) {
  await rule(samples);
  const { seconds } = await scoped(async (installation) => {
    await camprofile(['install', '--link', dirname(studio())]);
    cleanUp(installation, () => camprofile(['uninstall']));
    return sample(samples, async (t) => {
      await run(['systemctl', 'reset-failed']);
      await run(['systemctl', 'restart', 'camprofile']);
      await sleep(UNDISTURBED_MS);
      return timePlug(t);
    });
  });
  return besideRule(
    samples,
    { below: 1 },
    {
      "Node's birth to last write, the installed service, its first plug": seconds,
    },
  );
}

export async function correction(samples) {
  const { drift, streamStart } = await sample(samples, async (t) => {
    const camera = await plug(t, [...USBCAM, '-r', '-t']);
    const daemon = await watch(t, [studio({ on_drift: 'correct' })]);
    camera.clearLog();
    await setControls(camera.node, { brightness: 10 });
    const drift = (await lastWriteTime(camera)) - camera.writes()[0].time;

    await daemon.idle();
    start(t, ['v4l2-ctl', '-d', camera.node, '--stream-mmap']);
    await sleep(UNDISTURBED_MS);
    const findStart = () => camera.lines().find((line) => line.startsWith('STREAM '));
    const began = Number((await waitFor('the stream', findStart)).split(' ')[1]);
    return { drift, streamStart: (await lastWriteTime(camera)) - began };
  });
  return besideRule(
    samples,
    { atMost: 1 },
    {
      "Another program's change to its correction": drift,
      'A stream start to the last write': streamStart,
    },
  );
}

export async function memory(samples) {
  const series = await sample(samples, async (t) => {
    const bare = new Daemon(start(t, ['node', '-e', 'setInterval(() => {}, 1e9)']));
    const daemon = await watch(t, [studio()]);
    await lastWriteTime(await plug(t, USBCAM));
    await daemon.idle();
    return { ours: daemon.residentKiB() / 1024, theirs: bare.residentKiB() / 1024 };
  });
  const measure = "The daemon's resident memory, after a plug";
  return [{ measure, unit: 'MiB', peer: 'idle `node`', ...series, target: { atMost: 1.5 } }];
}
