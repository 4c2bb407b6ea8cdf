// A whole `apply`, from start to exit, beside a Node that does nothing.
import { join } from 'node:path';
import {
  plug,
  profileFile,
  STUDIO,
  udevSettled,
  webcamProfile,
  write,
} from '../kernel/support/index.js';
import { temporaryFolder } from '../kernel/host.js';
import { sample, seconds, USBCAM, v4l2CtlCommands } from './measure.js';

const BARE_NODE = ['node', '-e', '0'];
const BESIDE_NODE = { unit: 's', peer: 'bare `node`' };

/** The first run fills the page cache, and any cache of the program's own. */
async function sampleWarm(samples, measureOnce) {
  await sample(1, measureOnce);
  return sample(samples, measureOnce);
}

/** Times a command on a new camera, of which the driver has cached nothing. */
async function timeOnNewCamera(t, commandFor) {
  const camera = await plug(t, USBCAM);
  const taken = await seconds(commandFor(camera.node));
  await camera.assertHolds(STUDIO);
  await camera.unplug();
  await udevSettled();
  return taken;
}

export async function apply(samples) {
  const profile = profileFile(webcamProfile(STUDIO));
  const { ours, bare, v4l2Ctl } = await sampleWarm(samples, async (t) => ({
    ours: await timeOnNewCamera(t, () => ['camprofile', 'apply', profile]),
    bare: await seconds(BARE_NODE),
    v4l2Ctl: await timeOnNewCamera(t, (node) => ['sh', '-c', v4l2CtlCommands(node).join(' && ')]),
  }));
  // These have no target: they mostly measure how long the emulator takes to translate Node.
  return [
    { measure: 'A whole `apply`', ours, theirs: bare, ...BESIDE_NODE },
    { measure: 'The same', unit: 's', ours, peer: 'v4l2-ctl twice', theirs: v4l2Ctl },
  ];
}

export async function applyDescribed(samples, prefix) {
  const examples = join(prefix, 'lib/node_modules/camprofile/examples');
  const camera = join(examples, 'cameras/example-webcam.txt');
  const profile = write(join(temporaryFolder(), 'studio.yaml'), { controls: STUDIO });
  // Every Node would read those certificates as it starts, which would flatter the ratio.
  delete process.env.NODE_EXTRA_CA_CERTS;
  const series = await sampleWarm(samples, async () => ({
    ours: await seconds([join(prefix, 'bin/camprofile'), 'apply', profile, '--device', camera]),
    theirs: await seconds(BARE_NODE),
  }));
  const measure = 'A whole `apply` to a described camera, outside the rig';
  return [{ measure, ...series, ...BESIDE_NODE, target: { atMost: 1.75 } }];
}
