/** Why the daemon looks at a camera. These words appear in its log. */
export type Reason =
  | 'start'
  | 'plug'
  | 'resume'
  /** SIGHUP. */
  | 'reload'
  | 'stream'
  | 'edit'
  | 'scene'
  | 'retry'
  | 'drift';

/** After these the driver's cached values prove nothing, so everything is written. Strongest first. */
export const FORCING: readonly Reason[] = ['start', 'plug', 'resume', 'reload', 'stream'];

/** The picture format is set only for these: at any other time an application may have chosen it. */
export const FORMATTING: readonly Reason[] = ['start', 'plug', 'reload', 'edit'];
