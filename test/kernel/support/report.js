/** From a `--json` run: each control's `status`, or `status: reason`, by name. */
export function statuses(result, cameraIndex = 0) {
  const entries = result.json.cameras[cameraIndex].controls.map(({ name, status, reason }) => [
    name,
    status === 'skipped' ? `skipped: ${reason}` : status,
  ]);
  return Object.fromEntries(entries);
}

/** From a `--json` run on one camera: the entry of one control. */
export function controlIn(result, name) {
  return result.json.cameras[0].controls.find((control) => control.name === name);
}
