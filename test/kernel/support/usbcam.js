import assert from 'node:assert/strict';
import { closeSync, existsSync, openSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { cleanUp } from './cleanup.js';
import { folderWith, write } from './files.js';
import { run, start } from './processes.js';
import { findNodes, udevSettled } from './v4l2.js';
import { sleep, waitFor } from './wait.js';

const HUB = '/sys/devices/platform/vhci_hcd.0';
const FREE_PORT_STATUS = '004';

/** The daemon's writes after a plug end within this time. */
export const FOLLOW_UPS_SECONDS = 8;

/** Before it makes a node, 6.12's uvcvideo writes power_line_frequency to learn its menu. */
function withoutDriverProbe(lines) {
  const first = lines.findIndex((line) => !line.startsWith('GET_'));
  const isProbe = /^SET_CUR 2\.05 0 .*,SET_CUR 2\.05 2 /.test(lines.slice(first, first + 2).join());
  return isProbe ? lines.slice(first + 2) : lines;
}

/** Each control's `unit.selector`, by which the log names it. */
const ADDRESSES = {
  error_code: '0.02',
  auto_exposure: '1.02',
  exposure_dynamic_framerate: '1.03',
  exposure_time_absolute: '1.04',
  focus_absolute: '1.06',
  focus_automatic_continuous: '1.08',
  zoom_absolute: '1.0b',
  pan_tilt_absolute: '1.0d',
  backlight_compensation: '2.01',
  brightness: '2.02',
  contrast: '2.03',
  gain: '2.04',
  power_line_frequency: '2.05',
  saturation: '2.07',
  sharpness: '2.08',
  white_balance_temperature: '2.0a',
  white_balance_automatic: '2.0b',
  command: '6.01',
  field_of_view: '10.05',
  led: '11.09',
};

function parseTransfer(line) {
  const [request, address, value, outcome, time] = line.split(' ');
  const control = Object.keys(ADDRESSES).find((name) => ADDRESSES[name] === address) ?? address;
  return {
    request,
    control,
    value: control === 'command' ? value : Number(value),
    outcome,
    time: Number(time),
  };
}

function isPortFree(port) {
  const rows = readFileSync(`${HUB}/status`, 'utf8').split('\n');
  const row = rows.map((line) => line.split(/ +/)).find((fields) => Number(fields[1]) === port);
  return row[2] === FREE_PORT_STATUS;
}

/**
 * vhci-hcd has one "resuming" flag for all ports, and the first port that is polled takes it. So a camera
 * cannot wake while the hub debounces another port, which goes on for 100 ms after an unplugged camera
 * has left sysfs. The hub is locked for that time, and reading this attribute waits for the lock.
 */
const hubSettled = (bus) => readFile(`${HUB}/usb${bus}/bConfigurationValue`);

class Usbcam {
  /** The capture node and the metadata node, once `appeared` has resolved. */
  node;
  metadataNode;
  #log = write(join(folderWith(), 'usb.log'), '');
  #logDescriptor = openSync(this.#log);
  #lines = [];
  #partialLine = '';
  #seenLines = 0;
  #process;
  pluggedAt = Date.now() / 1000;

  constructor(t, port, args) {
    const buses = readdirSync(HUB).filter((name) => /^usb\d+$/.test(name));
    // The high-speed bus is registered first.
    const bus = Math.min(...buses.map((name) => Number(name.slice(3))));
    /** The USB port, as sysfs and a profile's `match` name it. */
    this.port = `${bus}-${port + 1}`;
    this.#process = start(t, ['usbcam', '-p', port, '-l', this.#log, ...args]);
    this.unplug = async () => {
      if (this.isUnplugged) return;
      this.isUnplugged = true;
      await this.#process.stop();
      const isGone = () => isPortFree(port) && !existsSync(`/sys/bus/usb/devices/${this.port}`);
      await waitFor(`port ${this.port} to be free`, isGone, { interval: 20 });
    };
    cleanUp(t, () => closeSync(this.#logDescriptor));
    cleanUp(t, this.unplug);
  }

  /** Waits for the nodes, and for udev to give them their group. */
  async appeared() {
    [this.node, this.metadataNode] = await waitFor(`a camera on port ${this.port}`, () => {
      assert.equal(this.#process.status, undefined, this.#process.output);
      const nodes = findNodes(new RegExp(`/${this.port}/`));
      return nodes.length === 2 && nodes.every(existsSync) && nodes;
    });
    await udevSettled();
    return this;
  }

  /** Reads only what is new: tests ask many times a second, on the CPU that the daemon needs. */
  #allLines() {
    const lines = (this.#partialLine + readFileSync(this.#logDescriptor, 'utf8')).split('\n');
    this.#partialLine = lines.pop();
    this.#lines.push(...lines);
    return this.#lines;
  }

  /** Makes `lines`, `transfers` and `writes` start from now. */
  clearLog() {
    this.#seenLines = this.#allLines().length;
  }

  lines() {
    const lines = this.#allLines().slice(this.#seenLines);
    return this.#seenLines === 0 ? withoutDriverProbe(lines) : lines;
  }

  /** The end of the log, for a failed test. */
  excerpt() {
    const lines = this.lines().filter((line) => !line.startsWith('HOLDS'));
    return `the log of ${this.node}:\n${lines.slice(-40).join('\n')}`;
  }

  /** Each control transfer, as `{ request, control, value, outcome, time }`. */
  transfers() {
    const isTransfer = (line) => /^[GS]ET_/.test(line);
    return this.lines().filter(isTransfer).map(parseTransfer);
  }

  /** The SET_CUR transfers, to one control or to all. */
  writes(control) {
    const all = this.transfers().filter(({ request }) => request === 'SET_CUR');
    return control ? all.filter((transfer) => transfer.control === control) : all;
  }

  /**
   * What the firmware really holds, by name, whatever the driver believes. These are UVC's values:
   * `auto_exposure` is 1 for manual and 8 for automatic.
   */
  async holds() {
    const from = this.#allLines().length;
    const answer = () => this.#allLines().slice(from);
    this.#process.signal('SIGUSR1');
    await waitFor('usbcam to say what it holds', () => answer().includes('HOLDS'), {
      interval: 20,
    });
    const fields = answer()
      .filter((line) => line.startsWith('HOLDS '))
      .map((line) => line.split(' '));
    return Object.fromEntries(fields.map(([, name, value]) => [name, Number(value)]));
  }

  async assertHolds(expected) {
    const held = await this.holds();
    const actual = Object.fromEntries(Object.keys(expected).map((name) => [name, held[name]]));
    assert.deepEqual(actual, expected);
  }

  async waitUntilHolds(expected) {
    const check = () => this.assertHolds(expected).then(() => true);
    await waitFor(`the camera on ${this.port} to hold its values`, check, { interval: 250 });
  }

  /** Waits until the daemon's first write, and those that follow it up, are over. */
  async followUpsEnded() {
    await waitFor(`a write to ${this.node}`, () => this.writes()[0]);
    await sleep(Math.max(0, 1000 * (this.pluggedAt + FOLLOW_UPS_SECONDS) - Date.now()));
  }

  /** The times of the log's lines of one kind, such as `FRAME`. */
  timesOf(kind) {
    const lines = this.lines().filter((line) => line.startsWith(`${kind} `));
    return lines.map((line) => Number(line.split(' ')[1]));
  }

  /** Waits until the firmware has forgotten its settings, and returns when it last did. */
  forgot() {
    return waitFor('the camera to forget', () => this.timesOf('FORGOT').at(-1));
  }

  /** When each of these values had been written once, after the time `since`. */
  timeOfAllWrites(values, since = 0) {
    const writes = this.writes().filter(({ time, outcome }) => time >= since && outcome === 'ok');
    const first = ([name, wanted]) =>
      writes.find(({ control, value }) => control === name && value === wanted).time;
    return Math.max(...Object.entries(values).map(first));
  }

  /** An attribute of the USB device. */
  sysfs(name) {
    return readFileSync(`/sys/bus/usb/devices/${this.port}/${name}`, 'utf8').trim();
  }

  #power(name) {
    return `/sys/bus/usb/devices/${this.port}/power/${name}`;
  }

  /** Turns USB autosuspend off. */
  keepAwake() {
    writeFileSync(this.#power('control'), 'on');
    return this;
  }

  /** Turns USB autosuspend on, and waits until the camera sleeps and can be woken. */
  async fallAsleep() {
    writeFileSync(this.#power('autosuspend_delay_ms'), '2000');
    const status = () => this.sysfs('power/runtime_status');
    await waitFor(`the camera on ${this.port} to sleep`, () => status() === 'suspended');
    await hubSettled(this.sysfs('busnum'));
  }

  /** Loses every setting without telling the driver, as a camera does when its power dips. */
  async forget() {
    this.#process.signal('SIGHUP');
    await this.holds();
  }

  /** Stops answering control transfers, so that each takes 5 s to fail; or answers again. */
  async toggleHang() {
    this.#process.signal('SIGUSR2');
    await this.holds();
  }
}

/** Ports that a camera is on its way to. */
const reservedPorts = new Set();

/** Starts plugging in a `usbcam` with these arguments, and does not wait for its node. */
export async function beginPlug(t, args = []) {
  if (!existsSync(HUB)) await run(['modprobe', '-a', 'vhci-hcd', 'uvcvideo']);
  let port = 0;
  while (reservedPorts.has(port) || !isPortFree(port)) port++;
  reservedPorts.add(port);
  const camera = new Usbcam(t, port, args);
  await waitFor('usbcam to attach', () => !isPortFree(port), { interval: 20 });
  reservedPorts.delete(port);
  return camera;
}

/** Plugs a `usbcam` with these arguments into the first free port, until the test `t` ends. */
export async function plug(t, args = []) {
  return (await beginPlug(t, args)).appeared();
}
