import { libc } from './libc.js';

const LONG = 'unsigned long';
const prctl = libc<[number, 1, 0, 0, 0]>('prctl', 'int', ['int', LONG, LONG, LONG, LONG]);
const PR_SET_THP_DISABLE = 41;

/** For this process. Throws a system error. */
export function refuseHugePages(): void {
  prctl(PR_SET_THP_DISABLE, 1, 0, 0, 0);
}
