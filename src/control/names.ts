import { type Control, hexId } from './control.js';
import { squash } from './spelling.js';
import { standardId, standardNames } from './standard.js';
import { nearest } from './suggest.js';

/** The id that a name spells out (`0x0098090c`, or decimal), if it does. */
export function literalId(name: string): number | undefined {
  const id = /^(0x[0-9a-f]{1,8}|\d{7,10})$/i.test(name.trim()) ? Number(name) : undefined;
  // The top four bits of an id are flags to the kernel, and would select another control.
  return id !== undefined && id > 0 && id < 0x10000000 ? id : undefined;
}

/** The id that a name probably means, before any camera is asked. */
export function likelyId(name: string): number | undefined {
  return literalId(name) ?? standardId(name);
}

/** Equal for two names that mean one control, as far as can be told without a camera. */
export function nameKey(name: string): number | string {
  return likelyId(name) ?? squash(name);
}

/** Whether this control is the standard one of that name, and is itself named by the standard. */
export function isStandardFor(name: string, control: Control): boolean {
  return control.id === standardId(name) && control.id === standardId(control.name);
}

/** Finds what names mean on one camera. */
export class ControlIndex {
  readonly #byId: Map<number, Control>;
  readonly #byName = new Map<string, Control[]>();

  /**
   * With `standardFirst`, a standard name means the standard control even if a vendor's control
   * has the same name. That makes its id certain without an enumeration.
   */
  constructor(
    readonly controls: readonly Control[],
    private readonly standardFirst: boolean,
    /** Names of controls that were not looked up, to suggest all the same. */
    private readonly otherNames?: () => readonly string[] | undefined,
  ) {
    this.#byId = new Map(controls.map((control) => [control.id, control]));
    for (const control of controls) {
      for (const key of new Set([squash(control.name), squash(control.label)])) {
        const sharers = this.#byName.get(key);
        if (sharers) sharers.push(control);
        else this.#byName.set(key, [control]);
      }
    }
  }

  /** One control, none, or several if the name is ambiguous. */
  find(name: string): readonly Control[] {
    const byId = this.#byId.get(likelyId(name) ?? NaN);
    const certain = byId && this.standardFirst && isStandardFor(name, byId);
    if (byId && (certain || literalId(name) !== undefined)) return [byId];
    const named = this.#byName.get(squash(name)) ?? [];
    const exact = named.filter((control) => control.name === name);
    if (exact.length > 0) return exact;
    return named.length > 0 || !byId ? named : [byId];
  }

  /** The name that means this control and no other: its own, or its id where names collide. */
  nameFor(control: Control): string | undefined {
    return [control.name, hexId(control.id)].find((name) => {
      const [found, another] = this.find(name);
      return found?.id === control.id && !another;
    });
  }

  /** This camera's names that an unknown one is close to, in either generation. */
  nearestNames(name: string): string[] {
    const printed = new Map(this.otherNames?.()?.map((other) => [other, other]));
    for (const control of this.controls) {
      for (const each of [control.name, ...standardNames(control.id)]) {
        printed.set(each, control.name);
      }
    }
    return [...new Set(nearest(name, [...printed.keys()]).flatMap((n) => printed.get(n) ?? []))];
  }
}
