import { DiagnosticError, error, fail } from '../support/diagnostic.js';
import type { Source } from '../support/source.js';
import type { Reader } from './finding.js';
import { cameractrls } from './readers/cameractrls.js';
import { crontab } from './readers/crontab.js';
import { crowsnest } from './readers/crowsnest.js';
import { fswebcam } from './readers/fswebcam.js';
import { gpfl } from './readers/gpfl.js';
import { klipper } from './readers/klipper.js';
import { list } from './readers/list.js';
import { listing } from './readers/listing.js';
import { make } from './readers/make.js';
import { motion } from './readers/motion.js';
import { obs } from './readers/obs.js';
import { octopi } from './readers/octopi.js';
import { script } from './readers/script.js';
import { systemd } from './readers/systemd.js';
import { udev } from './readers/udev.js';

/** In the order in which they are asked: the kinds that are harder to mistake come first. */
export const READERS: readonly Reader[] = [
  obs,
  gpfl,
  cameractrls,
  crowsnest,
  klipper,
  udev,
  systemd,
  listing,
  motion,
  octopi,
  fswebcam,
  make,
  crontab,
  script,
  list,
];

/** A script may write a file of any other kind, and so contain one. */
const IS_SCRIPT = /^#!.{0,80}sh\b|^[^#\n]{0,200}<<-? ?["'\\]?\w/m;

/** The reader of that name, or else the one that knows the file. Throws a DiagnosticError. */
export function readerFor(source: Source, name?: string): Reader {
  if (source.text.trim() === '') {
    fail('empty-file', `${source.file} is empty; is it the right file?`, source.at(0));
  }
  const candidates = IS_SCRIPT.test(source.text) ? [script, ...READERS] : READERS;
  const reader = candidates.find((each) => (name ? each.name === name : each.recognises(source)));
  if (reader) return reader;
  const message = `${source.file} is of no kind that camprofile imports; if it is one of these, name it with --from`;
  const details = READERS.map((each) => `${each.name.padEnd(12)} ${each.title}`);
  throw new DiagnosticError({ ...error('unknown-kind', message), details });
}
