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
