/** What the server and the page say to each other. Both come from one build, so none of it is public. */

export type Widget =
  | { readonly kind: 'slider'; readonly min: number; readonly max: number; readonly step: number }
  | { readonly kind: 'menu'; readonly items: readonly { value: string; label: string }[] }
  | { readonly kind: 'switch' | 'button' | 'text' | 'reading' };

export interface ControlView {
  readonly id: number;
  readonly name: string;
  readonly label: string;
  readonly heading: string;
  readonly widget: Widget;
  /** As `set` takes it. Absent where it cannot be read. */
  readonly value?: string | undefined;
  /** The value in the control's unit, such as `10 ms`, which `set` takes too. */
  readonly amount?: string | undefined;
  /** What it takes, and its default. */
  readonly choices: string;
  /** Why it cannot be changed now. */
  readonly held?: string | undefined;
  /** Where it differs from the profile or, if that does not name it, from how it was found. */
  readonly back?: { readonly to: 'profile' | 'before'; readonly text: string } | undefined;
  readonly isInProfile: boolean;
}

export interface Hunk {
  readonly line: number;
  /** Each begins with a space, `+` or `-`. */
  readonly lines: readonly string[];
}

export interface View {
  /** Grows with each change. */
  readonly version: number;
  readonly cameras: readonly { readonly title: string; readonly isPresent: boolean }[];
  /** The chosen one of `cameras`. */
  readonly camera: number;
  /** Why its controls cannot be used. */
  readonly cameraProblem?: string | undefined;
  readonly scenes: readonly string[];
  readonly scene: string | null;
  readonly controls: readonly ControlView[];
  readonly file: string;
  readonly isNewFile: boolean;
  readonly isChangedOnDisk: boolean;
  /** What the validator finds in the profile, for this camera. */
  readonly problems: readonly string[];
  /** How many controls were found other than the profile says, and have been left so. */
  readonly unapplied: number;
  readonly diff: readonly Hunk[];
  /** Why Save would refuse. */
  readonly obstacle?: string | undefined;
}

export type Action =
  | { readonly type: 'set'; readonly control: number; readonly value: string }
  | { readonly type: 'back'; readonly control: number }
  | { readonly type: 'camera'; readonly camera: number }
  | { readonly type: 'scene'; readonly scene: string | null }
  | { readonly type: 'new-scene'; readonly scene: string }
  | { readonly type: 'apply' | 'adopt' | 'revert' | 'reload' | 'save' | 'lock' };

/** Red, green, blue and alpha for each pixel, in base64. */
export interface Still {
  readonly width: number;
  readonly rgba: string;
}

export interface LockView {
  /** The automatic picture, and the locked one. */
  readonly stills: readonly Still[];
  /** A control, its value, and how close it came. */
  readonly rows: readonly (readonly string[])[];
  readonly notes: readonly string[];
}

export interface Answer {
  readonly view: View;
  /** What went wrong, or not quite as asked. */
  readonly problems: readonly string[];
  readonly lock?: LockView | undefined;
}

/** In the `Frame-Layout` header of a frame that is not a JPEG. */
export interface YuyvLayout {
  readonly width: number;
  readonly height: number;
  readonly bytesPerLine: number;
  readonly isFullRange: boolean;
  readonly isRec709: boolean;
}
