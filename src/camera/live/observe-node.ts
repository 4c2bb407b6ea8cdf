import { subscribeControls, takeEvents } from '../../linux/control-events.js';
import type { Device } from '../../linux/device.js';
import { InterruptiblePoll, POLL } from '../../linux/poll.js';
import { nodeState, type StreamTrace, traceStreams } from '../../linux/stream-state.js';
import { translated } from '../camera-error.js';
import type { Activity, Observer } from '../camera.js';
import type { Capability } from '../../linux/capability.js';

interface Node {
  readonly capability: Capability | undefined;
  readonly openDevice: () => Promise<Device>;
}

/** Watches a node through a handle that is open already. */
export async function observeNode(
  device: Device,
  { capability, openDevice }: Node,
  wanted: readonly number[],
): Promise<Observer> {
  const ids = await subscribeControls(device, wanted);
  const poll = new InterruptiblePoll();
  let trace: Promise<StreamTrace | undefined> | undefined;

  async function look(): Promise<Activity> {
    const { isStreaming, hasEvents } = await nodeState(device, capability);
    const events = hasEvents ? await takeEvents(device) : [];
    const changed = events.filter(({ isValueOnly }) => isValueOnly).map(({ id }) => id);
    return { isStreaming, changed, hasEvents };
  }
  async function missedStream(): Promise<boolean> {
    // The trace takes a handle of its own, which only a caller that asks should pay for.
    if (trace) return (await (await trace)?.take()) ?? false;
    await (trace = traceStreams(device, capability, openDevice));
    return false;
  }
  return {
    ids,
    look: () => translated(look()),
    // Asking for POLLIN would start a capture on a driver that has read(). A driver that has no
    // events answers POLLERR at once, and poll() passes over a negative descriptor.
    wait: (milliseconds) =>
      translated(poll.wait([ids.length > 0 ? device.fd : -1, POLL.PRI], milliseconds)),
    interrupt: poll.interrupt,
    missedStream: () => translated(missedStream()),
    async close() {
      poll.close();
      await (await trace?.catch(() => undefined))?.close();
    },
  };
}
