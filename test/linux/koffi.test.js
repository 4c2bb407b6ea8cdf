import { expect, test } from 'vitest';
import { loadKoffi } from '../../src/linux/koffi.js';

/** What was asked for, and the result or the diagnostic, where only the names in `loads` load. */
function tryOn(host, loads) {
  const asked = [];
  const load = (name) => {
    asked.push(name);
    if (loads.test(name)) return name;
    throw Object.assign(new Error("version `GLIBC_2.34' not found\nRequire stack:"), {
      code: 'ERR_DLOPEN_FAILED',
    });
  };
  try {
    return { asked, loaded: loadKoffi({ isGlibc: true, ...host }, load) };
  } catch (caught) {
    return { asked, ...caught.diagnostics[0] };
  }
}

test.each([
  ['x64', 'x86_64', '@koromix/koffi-linux-x64/linux_x64/koffi.node'],
  ['arm64', 'aarch64', '@koromix/koffi-linux-arm64/linux_arm64/koffi.node'],
  ['arm', 'armv7l', '@koromix/koffi-linux-arm/linux_armhf/koffi.node'],
  ['arm', 'armv8l', '@koromix/koffi-linux-arm/linux_armhf/koffi.node'],
  ['arm', 'aarch64', '@koromix/koffi-linux-arm/linux_armhf/koffi.node'],
])('%s on %s loads its binary directly', (arch, machine, binary) => {
  expect(tryOn({ arch, machine }, /./)).toEqual({ asked: [binary], loaded: binary });
});

test("musl, or a binary that lies elsewhere, takes koffi's own loader", () => {
  const host = { arch: 'x64', machine: 'x86_64' };
  expect(tryOn({ ...host, isGlibc: false }, /./).asked).toEqual(['koffi']);
  expect(tryOn(host, /^koffi$/).loaded).toBe('koffi');
});

test.each(['armv6l', 'armv5tel'])('nothing is loaded on %s', (machine) => {
  expect(tryOn({ arch: 'arm', machine }, /./)).toMatchObject({
    asked: [],
    code: 'system',
    message: expect.stringMatching(/needs ARMv7.*--device/),
  });
});

test.each([
  ['arm', 'armv7l', /GLIBC_2.34' not found\); on 32-bit ARM it needs glibc 2.34/],
  ['x64', 'x86_64', /install camprofile again/],
])('where no binary loads on %s, the cause and the way out are named', (arch, machine, message) => {
  expect(tryOn({ arch, machine }, /^$/)).toMatchObject({
    code: 'system',
    message: expect.stringMatching(message),
  });
});
