import { draftProfile, type Draft } from '../../authoring/draft-profile.js';
import type { ProfileFile } from '../../authoring/profile-file.js';
import { isFor } from '../../authoring/profile-stack.js';
import { type ResolvedSettings, resolveSettings } from '../../authoring/resolved-settings.js';
import type { Camera } from '../../camera/camera.js';
import { valueIn } from '../../camera/snapshot.js';
import { has, shapeOf } from '../../control/control.js';
import { scalar } from '../../control/literal.js';
import type { Change, Value } from '../../control/value.js';
import { type DesiredState, desiredState } from '../../desired/desired-state.js';
import { findScene, sceneIn, sceneNames } from '../../desired/scenes.js';
import { literalIn } from '../../profile/parse-assignments.js';
import type { Profile } from '../../profile/profile.js';
import { inactiveMessage } from '../../reconcile/inactive.js';
import { chosenScene } from '../../runtime-state/chosen-scene.js';
import { type Diagnostic, fail, hasErrors } from '../../support/diagnostic.js';
import type { ControlView } from '../view.js';
import { controlView } from './control-view.js';
import { NOTHING, type TunedCamera } from './tuned-camera.js';
import { differences, UnsavedChanges } from './unsaved-changes.js';
import { layerOf, settingsIn, sureName } from '../../authoring/values.js';

/** One camera beside the profile: what differs, and what the user can do about it. */
export class ProfileDraft {
  #unsaved: UnsavedChanges | undefined;

  constructor(
    readonly tuned: TunedCamera,
    private readonly file: ProfileFile,
  ) {}

  /** The profile and those that are layered with it, if it is for this camera. */
  get #profiles(): readonly Profile[] {
    const [{ profile }, { camera }] = [this.file, this.tuned];
    return profile && isFor(profile, camera) ? this.file.stackFor(camera, profile) : [];
  }

  get unsaved(): UnsavedChanges {
    const { start, camera } = this.tuned;
    if (this.#unsaved && this.#unsaved.baseline !== NOTHING) return this.#unsaved;
    return (this.#unsaved = new UnsavedChanges(this.#savedScene(chosenScene(camera)), start));
  }

  #savedScene(name: string | undefined): string | undefined {
    return name === undefined ? undefined : sceneIn(this.#profiles, name);
  }

  scenes(): string[] {
    return [...new Set([...sceneNames(this.#profiles), ...[this.unsaved.scene ?? []].flat()])];
  }

  desired(): DesiredState {
    return desiredState(this.#profiles, this.unsaved.scene);
  }

  resolved(): ResolvedSettings {
    return resolveSettings(this.desired(), this.tuned);
  }

  changes(): Change[] {
    return this.unsaved.changes(this.tuned.now, this.resolved());
  }

  /** The differences from the profile that are not the user's work. */
  unapplied(): Change[] {
    const changed = this.changes().map(({ control }) => control.id);
    const all = differences(this.tuned.now, this.resolved());
    return all.filter(({ control }) => !changed.includes(control.id));
  }

  /** Where each control that has strayed can go back to. */
  #waysBack(resolved: ResolvedSettings): Map<number, Value | undefined> {
    const { unsaved, tuned } = this;
    const unnamed = this.changes().filter(
      (change) => !resolved.byId.has(change.control.id) && unsaved.hasMoved(change),
    );
    return new Map([
      ...unnamed.map(({ control: { id } }) => [id, valueIn(unsaved.baseline, id)] as const),
      ...differences(tuned.now, resolved).map(
        ({ control: { id } }) => [id, resolved.byId.get(id)?.desired] as const,
      ),
    ]);
  }

  controls(): ControlView[] {
    const { now } = this.tuned;
    const resolved = this.resolved();
    const back = this.#waysBack(resolved);
    return [...now.controls.values()]
      .filter((control) => !has(control, 'disabled'))
      .map((each) => controlView(each, now, resolved.byId.has(each.id), back.get(each.id)));
  }

  async set(id: number, text: string): Promise<Diagnostic[]> {
    const control = this.tuned.now.controls.get(id);
    if (!control) fail('unknown-control', 'this camera has no such control; reload the page');
    if (has(control, 'inactive'))
      fail('skipped', `${control.name} was not set: ${inactiveMessage(control, this.tuned.now)}`);
    const value = shapeOf(control) === 'string' ? scalar(text, true) : literalIn(text.trim());
    const { unsaved } = this;
    const problems = await this.tuned.write([[{ name: sureName(control), value }]], {
      actions: true,
    });
    if (!hasErrors(problems) && this.resolved().byId.has(id)) unsaved.adopted.add(id);
    return problems;
  }

  async back(id: number): Promise<Diagnostic[]> {
    const [control, value] = [
      this.tuned.now.controls.get(id),
      this.#waysBack(this.resolved()).get(id),
    ];
    this.unsaved.adopted.delete(id);
    return control && value !== undefined ? this.tuned.write([layerOf([{ control, value }])]) : [];
  }

  /** Sets what was found unlike the profile, and leaves the user's work alone. */
  apply(): Promise<Diagnostic[]> {
    const { layers } = this.desired();
    return this.tuned.write([...layers, layerOf(this.changes())], { keepGoing: true });
  }

  adopt(): void {
    for (const { control } of this.unapplied()) this.unsaved.adopted.add(control.id);
  }

  /** Shows a scene, or the base. What it does not name goes back to how it was at the start. */
  async showScene(typed: string | undefined): Promise<Diagnostic[]> {
    const profiles = this.#profiles;
    const scene = typed === undefined ? undefined : findScene(profiles, typed);
    if (typeof scene === 'object') return [scene];
    const layers = [layerOf(settingsIn(this.tuned.start)), ...desiredState(profiles, scene).layers];
    const problems = await this.tuned.write(layers, { keepGoing: true });
    this.#unsaved = new UnsavedChanges(scene, this.tuned.now);
    return problems;
  }

  /** Begins a scene from the picture as it is. */
  newScene(typed: string): void {
    const name = typed.trim();
    if (this.#profiles.length === 0)
      fail('no-profile', 'a scene goes on top of a profile; save one first');
    if (name === '') fail('usage', 'a scene needs a name, such as night');
    if (this.#savedScene(name) !== undefined)
      fail('usage', `there is a scene "${name}" already; choose it, or another name`);
    const unapplied = this.unapplied().map(({ control }) => control.id);
    // What the scene before it gave the picture belongs to the new one too.
    for (const id of this.resolved().byId.keys()) {
      if (!unapplied.includes(id)) this.unsaved.adopted.add(id);
    }
    this.unsaved.scene = name;
  }

  async revert(): Promise<Diagnostic[]> {
    const problems = await this.tuned.revert();
    this.restart();
    return problems;
  }

  /** Makes the camera as it is the point that changes are counted from. */
  restart(): void {
    this.#unsaved = new UnsavedChanges(this.#savedScene(this.unsaved.scene), this.tuned.now);
  }

  /** What Save would write. */
  async toSave(cameras: readonly Camera[]): Promise<Draft> {
    const { camera, now, index } = this.tuned;
    if (now === NOTHING) return { obstacle: 'the camera has not been read', warnings: [] };
    const { scene } = this.unsaved;
    return draftProfile(this.file, { camera, cameras, now, index, scene, changes: this.changes() });
  }
}
