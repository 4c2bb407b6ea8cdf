// A benchmark takes the number of samples and returns rows for table.js.
import { correction, memory, plugIn, service } from './daemon.js';
import { apply, applyDescribed } from './one-shot.js';
import { cameras, profiles } from './scale.js';

export const GUEST_BENCHMARKS = {
  plug: plugIn,
  service,
  correction,
  apply,
  memory,
  cameras,
  profiles,
};

export const HOST_BENCHMARKS = { described: applyDescribed };
