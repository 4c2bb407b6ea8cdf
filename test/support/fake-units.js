// A camera with UVC extension units, behind a uvcvideo that is faked as far as UVCIOC_CTRL_QUERY goes.
import { fakeWebcam } from './fake-cameras.js';
import { refuse } from './fake-driver.js';
import { machine } from './machine.js';

/** Each unit's GUID as it is on the wire. */
const GUIDS = {
  anker: 'a29e7641de0447e38b2bf4341aff003b',
  brio: '1502e44934f4fe47b1580e885023e51b',
  elgatoDevice: '6ad1492cb83285443ea8643a15236002',
  elgatoImage: 'd09ee4237811314fae52d2fb8a8d3001',
  facecam: '2b78e5a8e636a14f87f883e32b323124',
  insta360: '2d67f1fa1bb793478c917b1c9b7f95f8',
  led: '212de5ff30802c4e82d9f587d00540bd',
  obsbot: '91721e9a436883466d9239bc7906ee49',
  olderLed: '820661637050ab49b8ccb3855e8d221f',
  razer: 'd09ee4237811314fae52d2fb8a8d3b48',
};

const VIDEO_CONTROL_INTERFACE = '09040000010e010000';
const REQUESTS = { 0x01: 'SET_CUR', 0x81: 'GET_CUR', 0x85: 'GET_LEN', 0x87: 'GET_DEF' };

function descriptor([guid, controls], unit) {
  const bitmap = Buffer.alloc(4);
  bitmap.writeUInt32LE(Object.keys(controls).reduce((bits, each) => bits + 2 ** (each - 1), 0));
  return `1d24060${unit}${guid}01010204${bitmap.toString('hex')}00`;
}

/**
 * `units` maps a name of GUIDS to its controls' bytes in hex, by selector. Options: `files` for the
 * machine; `forbids`, a unit that the kernel gates;
 * `fault(request)`, which may return an errno; `onWrite()`; and `more` requests of the driver.
 */
export function plugIn(id, units, { files, forbids, fault, onWrite, more } = {}) {
  const [names, holds] = [Object.keys(units), structuredClone(units)];
  const [requests, sent] = [[], []];
  const query = ([unit, selector, code], [{ to: data }]) => {
    const [controls, request] = [holds[names[unit]], REQUESTS[code]];
    const held = Buffer.from(controls[selector] ?? refuse('ENOENT'), 'hex');
    if (names[unit] === forbids) refuse('EACCES');
    if (data.length !== (request === 'GET_LEN' ? 2 : held.length)) refuse('ENOBUFS');
    requests.push(request);
    const errno = fault?.(request);
    if (errno) refuse(errno);
    if (request === 'GET_LEN') return data.writeUInt16LE(held.length);
    if (request === 'GET_DEF') return data.write(units[names[unit]][selector], 'hex');
    if (request === 'GET_CUR') return held.copy(data);
    sent.push(data.toString('hex'));
    controls[selector] = sent.at(-1);
    onWrite?.();
  };
  const descriptors = names.map((name, unit) => descriptor([GUIDS[name], units[name]], unit));
  const usb = {
    id,
    descriptors: Buffer.from(VIDEO_CONTROL_INTERFACE + descriptors.join(''), 'hex'),
  };
  const driver = fakeWebcam({ usb, more: { ...more, UVCIOC_CTRL_QUERY: query } });
  return { driver, holds, requests, sent, ...machine({ video0: driver }, files) };
}
