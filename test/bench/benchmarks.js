// A benchmark takes the number of samples and returns rows for table.js.
import { correction, plugIn, service } from './daemon.js';
import { apply, applyDescribed } from './one-shot.js';
import { cameras, profiles } from './scale.js';
import { cpu, frames } from './streaming.js';

export const GUEST_BENCHMARKS = {
  frames,
  cpu,
  plug: plugIn,
  service,
  correction,
  apply,
  cameras,
  profiles,
};

export const HOST_BENCHMARKS = { described: applyDescribed };
