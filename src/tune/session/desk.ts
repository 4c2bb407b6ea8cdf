import { cameraTitle, type Camera } from '../../camera/camera.js';
import { chosenScene } from '../../runtime-state/chosen-scene.js';
import { matches, matchRuleFor } from '../../camera/match.js';
import { valueIn } from '../../camera/snapshot.js';
import { has, shapeOf } from '../../control/control.js';
import { scalar } from '../../control/literal.js';
import type { Value } from '../../control/value.js';
import { desiredOf, findScene, sceneNames } from '../../profile/layering.js';
import { literalIn } from '../../profile/parse-assignments.js';
import type { Profile } from '../../profile/profile.js';
import { inactiveMessage } from '../../reconcile/inactive.js';
import { profileText } from '../../authoring/save.js';
import { type Diagnostic, fail, hasErrors } from '../../support/diagnostic.js';
import { type Bench, NOTHING } from './bench.js';
import { controlView } from './control-view.js';
import { draftOf, withText } from './draft.js';
import type { ProfileFile } from '../../authoring/profile-file.js';
import { differences, Take } from './take.js';
import { type Held, layerOf, settingsIn, sureName } from './values.js';
import type { ControlView } from '../view.js';
import { type Wishes, wishesOf } from './wishes.js';

export function isFor(profile: Profile | undefined, camera: Camera): boolean {
  return !profile || typeof profile.match === 'string' || matches(profile.match, camera);
}

/** One camera beside the profile: what differs, and what the user can do about it. */
export class Desk {
  #take: Take | undefined;

  constructor(
    readonly bench: Bench,
    private readonly file: ProfileFile,
  ) {}

  /** The profile, if it is for this camera. */
  get profile(): Profile | undefined {
    return isFor(this.file.profile, this.bench.camera) ? this.file.profile : undefined;
  }

  get take(): Take {
    const { start, camera } = this.bench;
    if (this.#take && this.#take.baseline !== NOTHING) return this.#take;
    const chosen = chosenScene(camera);
    return (this.#take = new Take(
      this.#savedScenes().find((name) => name === chosen),
      start,
    ));
  }

  #savedScenes(): string[] {
    return sceneNames(this.profile ? [this.profile] : []);
  }

  scenes(): string[] {
    return [...new Set([...this.#savedScenes(), ...[this.take.scene ?? []].flat()])];
  }

  wishes(): Wishes {
    return wishesOf(this.profile, this.take.scene, this.bench);
  }

  changes(): Held[] {
    return this.take.changes(this.bench.now, this.wishes());
  }

  /** The differences from the profile that are not the user's work. */
  unapplied(): Held[] {
    const changed = this.changes().map(({ control }) => control.id);
    const all = differences(this.bench.now, this.wishes());
    return all.filter(({ control }) => !changed.includes(control.id));
  }

  /** Where each control that has strayed can go back to. */
  #waysBack(wishes: Wishes): Map<number, Value | undefined> {
    const { take, bench } = this;
    const unnamed = this.changes().filter(
      (held) => !wishes.byId.has(held.control.id) && take.hasMoved(held),
    );
    return new Map([
      ...unnamed.map(({ control: { id } }) => [id, valueIn(take.baseline, id)] as const),
      ...differences(bench.now, wishes).map(
        ({ control: { id } }) => [id, wishes.byId.get(id)?.desired] as const,
      ),
    ]);
  }

  controls(): ControlView[] {
    const { now } = this.bench;
    const wishes = this.wishes();
    const back = this.#waysBack(wishes);
    return [...now.controls.values()]
      .filter((control) => !has(control, 'disabled'))
      .map((each) => controlView(each, now, wishes.byId.has(each.id), back.get(each.id)));
  }

  async set(id: number, text: string): Promise<Diagnostic[]> {
    const control = this.bench.now.controls.get(id);
    if (!control) fail('unknown-control', 'this camera has no such control; reload the page');
    if (has(control, 'inactive'))
      fail('skipped', `${control.name} was not set: ${inactiveMessage(control, this.bench.now)}`);
    const value = shapeOf(control) === 'string' ? scalar(text, true) : literalIn(text.trim());
    const { take } = this;
    const problems = await this.bench.write([[{ name: sureName(control), value }]], {
      actions: true,
    });
    if (!hasErrors(problems) && this.wishes().byId.has(id)) take.adopted.add(id);
    return problems;
  }

  async back(id: number): Promise<Diagnostic[]> {
    const [control, value] = [
      this.bench.now.controls.get(id),
      this.#waysBack(this.wishes()).get(id),
    ];
    this.take.adopted.delete(id);
    return control && value !== undefined ? this.bench.write([layerOf([{ control, value }])]) : [];
  }

  /** Sets what was found unlike the profile, and leaves the user's work alone. */
  apply(): Promise<Diagnostic[]> {
    const { layers } = desiredOf(this.profile ? [this.profile] : [], this.take.scene);
    return this.bench.write([...layers, layerOf(this.changes())], { keepGoing: true });
  }

  adopt(): void {
    for (const { control } of this.unapplied()) this.take.adopted.add(control.id);
  }

  /** Shows a scene, or the base. What it does not name goes back to how it was at the start. */
  async showScene(typed: string | undefined): Promise<Diagnostic[]> {
    const profiles = this.profile ? [this.profile] : [];
    const scene = typed === undefined ? undefined : findScene(profiles, typed);
    if (typeof scene === 'object') return [scene];
    const layers = [layerOf(settingsIn(this.bench.start)), ...desiredOf(profiles, scene).layers];
    const problems = await this.bench.write(layers, { keepGoing: true });
    this.#take = new Take(scene, this.bench.now);
    return problems;
  }

  /** Begins a scene from the picture as it is. */
  newScene(typed: string): void {
    const name = typed.trim();
    if (!this.profile) fail('no-profile', 'a scene goes on top of a profile; save one first');
    if (name === '') fail('usage', 'a scene needs a name, such as night');
    if (typeof findScene([this.profile], name) === 'string')
      fail('usage', `there is a scene "${name}" already; choose it, or another name`);
    const unapplied = this.unapplied().map(({ control }) => control.id);
    // What the scene before it gave the picture belongs to the new one too.
    for (const id of this.wishes().byId.keys()) {
      if (!unapplied.includes(id)) this.take.adopted.add(id);
    }
    this.take.scene = name;
  }

  async revert(): Promise<Diagnostic[]> {
    const problems = await this.bench.revert();
    this.restart();
    return problems;
  }

  /** Makes the camera as it is the point that changes are counted from. */
  restart(): void {
    const scene = this.#savedScenes().find((name) => name === this.take.scene);
    this.#take = new Take(scene, this.bench.now);
  }

  /** The text that Save would write, or why there is none. */
  draft(cameras: readonly Camera[]): { text: string } | { obstacle: string } {
    const { bench, file } = this;
    const { camera, now, index } = bench;
    if (!isFor(file.profile, camera))
      return {
        obstacle: `${file.path} does not match ${cameraTitle(camera)}; choose its camera, or tune another profile`,
      };
    if (now === NOTHING) return { obstacle: 'the camera has not been read' };
    const profile =
      file.profile ??
      withText(file.path, profileText(camera, matchRuleFor(camera, cameras), now, index, {}).text);
    const text = draftOf(profile, this.take.scene, this.changes(), bench);
    return text === undefined
      ? {
          obstacle: `${file.path} cannot be edited safely; write out the aliases around its controls, and reload it`,
        }
      : { text };
  }
}
