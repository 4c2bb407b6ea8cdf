import type { ComponentChildren, JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import type { Action, View } from '../view.js';
import type { Link } from './use-session.js';

interface NoticeProps {
  readonly isError?: boolean;
  readonly text: string;
  readonly children?: ComponentChildren;
}

function Notice({ isError, text, children }: NoticeProps): JSX.Element {
  const box = useRef<HTMLDivElement>(null);
  // On a phone it may appear far above the button that caused it.
  useEffect(() => {
    if (isError) box.current?.scrollIntoView({ block: 'nearest' });
  }, []);
  return (
    <div ref={box} class={isError ? 'notice error' : 'notice'} role={isError ? 'alert' : 'status'}>
      <p>{text}</p>
      {children}
    </div>
  );
}

export const LOST =
  'The connection to camprofile is lost. If it has ended, start it again and open the new address.';

export function Notices({ view, link }: { view: View; link: Link }): JSX.Element {
  const { outcome, send, isLost } = link;
  const { unapplied, cameraProblem, obstacle, file } = view;
  const button = (action: Action, text: string): JSX.Element => (
    <button type="button" onClick={() => send(action)}>
      {text}
    </button>
  );
  const answers = outcome && !('control' in outcome.action) ? outcome.problems : [];
  const errors = isLost ? [LOST] : [cameraProblem, obstacle, ...view.problems, ...answers];
  return (
    <div class="notices">
      {[...new Set(errors)].map((text) => text && <Notice key={text} isError text={text} />)}
      {view.isChangedOnDisk && (
        <Notice text={`${file} has changed on disk. Reloading it keeps your changes.`}>
          {button({ type: 'reload' }, 'Reload')}
        </Notice>
      )}
      {unapplied > 0 && !cameraProblem && (
        <Notice
          text={`The camera differs from the profile in ${unapplied} ${unapplied === 1 ? 'control' : 'controls'} that you have not changed.`}
        >
          {button({ type: 'apply' }, 'Apply the profile')}
          {button({ type: 'adopt' }, 'Keep the camera’s values')}
        </Notice>
      )}
    </div>
  );
}
