import { ask } from './systemd.js';

export interface Group {
  readonly name: string;
  readonly gid: number;
  readonly members: readonly string[];
}

/** By name or number. getent also knows the groups of a directory server. */
export function groupOf(key: number | string): Group | undefined {
  const { ok, lines } = ask('getent', ['group', String(key)]);
  const [name, , gid, members = ''] = (ok && lines[0]?.split(':')) || [];
  return name ? { name, gid: Number(gid), members: members.split(',') } : undefined;
}

let video: { readonly gid: number | undefined } | undefined;

/** The one group that the system's service is in. */
export function videoGid(): number | undefined {
  video ??= { gid: groupOf('video')?.gid };
  return video.gid;
}
