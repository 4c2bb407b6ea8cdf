import { existsSync } from 'node:fs';
import type { Camera } from '../camera/camera.js';
import { watchClaims } from '../runtime-state/claims.js';
import { NONE_PLUGGED_IN, selectCameras } from '../camera/discover.js';
import { userVendorFiles } from '../camera/vendor/user-files.js';
import { searchPath } from '../profile/find-profiles.js';
import { gather } from '../operations/gather.js';
import { describedNotes } from '../operations/run.js';
import { DiagnosticError, diagnosticsOf, error } from '../support/diagnostic.js';
import { realPath } from '../install/paths.js';
import { checkCameras } from './access.js';
import type { Check } from './finding.js';
import { checkProfiles } from './matching.js';
import { checkRivals } from './rivals.js';
import { checkService, installations } from './service.js';
import { checkHolders, checkSettings } from './settings.js';

/** Wherever the commands, the service or a running daemon take profiles from. */
function placesInUse(cameras: readonly Camera[]): string[] {
  if (process.env.CAMPROFILE_PATH || cameras.some(({ described }) => described)) return [];
  const places = [
    ...searchPath(),
    ...installations().map(({ folder }) => folder),
    ...cameras.flatMap((camera) => watchClaims(camera)[0]?.profiles ?? []),
  ].filter((place) => existsSync(place));
  const real = places.map(realPath);
  return places.filter((_, i) => real.indexOf(real[i] ?? '') === i);
}

/** Looks at everything that decides whether a setting lasts. It writes nothing. */
export async function diagnose(
  args: readonly string[],
  device: string | undefined,
): Promise<{ cameras: readonly Camera[]; checks: Check[] }> {
  const { cameras } = await selectCameras(device).catch((caught: unknown) => {
    // "no-camera" would make the exit code 3.
    throw new DiagnosticError(
      diagnosticsOf(caught).map((each) =>
        each.code === 'no-camera' ? { ...each, code: 'camera' } : each,
      ),
    );
  });
  const gathered = await gather(args.length > 0 ? args : placesInUse(cameras), device);
  const isLive = !cameras.some(({ described }) => described);
  const found = checkCameras(cameras, isLive && device === undefined);
  const lacks = cameras.length > 0 ? [] : [error('camera', NONE_PLUGGED_IN)];
  const checks = [
    {
      ...found,
      findings: [
        ...describedNotes(cameras),
        ...lacks,
        ...found.findings,
        ...userVendorFiles().diagnostics,
      ],
    },
    checkProfiles(gathered, device !== undefined),
    await checkSettings(gathered),
    ...(isLive ? [checkService(gathered), checkRivals(), checkHolders(cameras)] : []),
  ];
  return { cameras, checks };
}
