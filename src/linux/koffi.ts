import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { machine } from 'node:os';
import type Koffi from 'koffi';
import { fail } from '../support/diagnostic.js';
import { attempt, errorMessage } from '../support/system-error.js';

/** What decides which of koffi's binaries can run. */
export interface Host {
  /** Node's name for the process's architecture. */
  readonly arch: string;
  /** The kernel's name for the processor, as "uname -m" prints it. */
  readonly machine: string;
  readonly isGlibc: boolean;
}

function unavailable(cause: string): never {
  return fail(
    'system',
    `real cameras cannot be used on this machine: ${cause}. A file that describes a camera still works with --device`,
  );
}

/** Throws a DiagnosticError where koffi has no binary that loads. */
export function loadKoffi(host: Host, load: (name: string) => unknown): unknown {
  const { arch, isGlibc } = host;
  // The binary would load here, and then end the process with an illegal instruction.
  if (/^armv[1-6](\D|$)/.test(host.machine)) {
    unavailable(
      `its processor is ${host.machine}, as in a Raspberry Pi 1 or the first Zero, and camprofile needs ARMv7 or later`,
    );
  }
  // koffi's own loader takes four times as long as its binary, and adds nothing that we use. It is
  // needed only to choose a binary for musl, or to find one that lies elsewhere.
  const binary = `@koromix/koffi-linux-${arch}/linux_${arch === 'arm' ? 'armhf' : arch}/koffi.node`;
  try {
    return (isGlibc ? attempt(() => load(binary)) : undefined) ?? load('koffi');
  } catch (caught) {
    const needs =
      arch === 'arm'
        ? 'on 32-bit ARM it needs glibc 2.34 or later, as in Debian 12, so upgrade the system or use a 64-bit one'
        : `install camprofile again on this machine (${arch}), with npm's optional dependencies`;
    const [detail = ''] = errorMessage(caught).split('\n');
    return unavailable(
      `koffi, the library that calls the kernel, does not load (${detail}); ${needs}`,
    );
  }
}

let loaded: typeof Koffi | undefined;

/** Loaded on first use: described cameras work where koffi has no binary, and start faster. */
export function koffi(): typeof Koffi {
  return (loaded ??= loadKoffi(
    { arch: process.arch, machine: machine(), isGlibc: existsSync('/etc/ld.so.cache') },
    createRequire(import.meta.url),
  ) as typeof Koffi);
}
