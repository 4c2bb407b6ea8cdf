// `watch` beside a udev rule that runs v4l2-ctl.
import { dirname } from 'node:path';
import {
  addUdevRule,
  beginPlug,
  camprofile,
  cleanUp,
  Daemon,
  plug,
  run,
  setControls,
  sh,
  sleep,
  start,
  STUDIO,
  udevSettled,
  watch,
} from '../kernel/support/index.js';
import {
  studio,
  timeOfAllWrites,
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

/**
 * Plugs a camera in and out. Gives the seconds from its node's birth, and the transfers, until each
 * control has been written once, and whatever `measureMore` gives after that.
 */
async function timePlug(t, measureMore) {
  const camera = await beginPlug(t, USBCAM);
  const end = await timeOfAllWrites([camera]);
  await camera.appeared();
  // udev moves the node's other times.
  const birth = Number(await sh(`stat -c %.3W ${camera.node}`));
  const isWrite = ({ request, time }) => request === 'SET_CUR' && time <= end;
  const transfers = camera.transfers().findLastIndex(isWrite) + 1;
  const more = await measureMore?.();
  await camera.unplug();
  await udevSettled();
  return { seconds: end - birth, transfers, ...more };
}

async function timeRule(t) {
  await addUdevRule(t, RULE);
  const { seconds, transfers } = await timePlug(t);
  return { ruleSeconds: seconds, ruleTransfers: transfers };
}

/** Takes the rule's samples in turn with ours, since a shared host's speed changes from minute to minute. */
async function sampleBesideRule(samples, measureOnce) {
  await scoped(timeRule); // fills the page cache
  return sample(samples, async (t) => ({ ...(await scoped(timeRule)), ...(await measureOnce(t)) }));
}

function besideRule({ ruleSeconds }, rows) {
  return rows.map(([measure, ours, target]) => ({
    measure,
    ours,
    target,
    unit: 's',
    peer: 'udev rule',
    theirs: ruleSeconds,
  }));
}

export async function plugIn(samples) {
  const series = await sampleBesideRule(samples, async (t) => {
    const bare = new Daemon(start(t, ['node', '-e', 'setInterval(() => {}, 1e9)']));
    const daemon = await watch(t, [studio()]);
    const first = await timePlug(t, async () => {
      await daemon.idle();
      return { memory: daemon.residentKiB() / 1024, bareMemory: bare.residentKiB() / 1024 };
    });
    return { ...first, known: (await timePlug(t)).seconds };
  });
  return [
    ...besideRule(series, [
      [
        "A known camera's plug, until each control has been written once",
        series.known,
        { atMost: 0.4 },
      ],
      ["The same, the daemon's first plug", series.seconds, { atMost: 0.5 }],
    ]),
    {
      measure: 'Control transfers in that first plug',
      unit: 'transfers',
      ours: series.transfers,
      peer: 'udev rule',
      theirs: series.ruleTransfers,
      target: { below: 1 },
    },
    {
      measure: "The daemon's resident memory after it",
      unit: 'MiB',
      ours: series.memory,
      peer: 'idle `node`',
      theirs: series.bareMemory,
      target: { atMost: 1.5 },
    },
  ];
}

export async function service(samples) {
  const series = await scoped(async (installation) => {
    await camprofile(['install', '--link', dirname(studio())]);
    cleanUp(installation, () => camprofile(['uninstall']));
    const stop = () => run(['systemctl', 'stop', 'camprofile']);
    await stop();
    return sampleBesideRule(samples, async (t) => {
      await run(['systemctl', 'reset-failed']);
      await run(['systemctl', 'start', 'camprofile']);
      cleanUp(t, stop);
      await sleep(UNDISTURBED_MS);
      return timePlug(t);
    });
  });
  return besideRule(series, [["The installed service's first plug", series.seconds, { below: 1 }]]);
}

export async function correction(samples) {
  const series = await scoped(async (plugged) => {
    const camera = await plug(plugged, [...USBCAM, '-r']);
    return sampleBesideRule(samples, async (t) => {
      const daemon = await watch(t, [studio({ on_drift: 'correct' })]);
      await camera.followUpsEnded();
      camera.clearLog();
      await setControls(camera.node, { brightness: 10 });
      await sleep(UNDISTURBED_MS / 2);
      await camera.waitUntilHolds(STUDIO);
      // A camera that wakes may be written by the driver first.
      const changed = camera.timeOfAllWrites({ brightness: 10 });
      const drift = camera.timeOfAllWrites({ brightness: STUDIO.brightness }, changed) - changed;

      await daemon.idle();
      start(t, ['v4l2-ctl', '-d', camera.node, '--stream-mmap']);
      await sleep(UNDISTURBED_MS);
      const began = await camera.forgot();
      await camera.waitUntilHolds(STUDIO);
      return { drift, streamStart: camera.timeOfAllWrites(STUDIO, began) - began };
    });
  });
  return besideRule(series, [
    ["Another program's change, until its correction", series.drift, { atMost: 1 }],
    [
      'A stream start, until each control has been written again',
      series.streamStart,
      { atMost: 1 },
    ],
  ]);
}
