import { quote } from './spelling.js';

export type ProblemCode =
  | 'invalid-value'
  | 'out-of-range'
  | 'off-step'
  | 'unknown-menu-item'
  /** Not wrong, but not to be told: a label for a menu whose items nobody listed. */
  | 'unlisted-menu';

/** Why a control cannot take a value. The message follows the control's name and a colon. */
export class ValueProblem {
  constructor(
    readonly code: ProblemCode,
    readonly message: string,
  ) {}
}

/** A label that only the real driver could look up. */
export function unlistedItem(text: string): ValueProblem {
  return new ValueProblem(
    'unlisted-menu',
    `the menu's items are not listed, so ${quote(text)} is left to the driver; describe the camera with v4l2-ctl -L to check it`,
  );
}
