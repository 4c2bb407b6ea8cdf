import { type JSX, render } from 'preact';
import { Changes } from './changes.js';
import { Controls } from './controls.js';
import { LockResult } from './lock-result.js';
import { LOST, Notices } from './notices.js';
import { Picture } from './picture.js';
import { Toolbar } from './toolbar.js';
import { useSession } from './use-session.js';

function Page(): JSX.Element {
  const link = useSession();
  const { view, outcome } = link;
  if (!view) return <p class="empty">{link.isLost ? LOST : 'Reading the camera…'}</p>;
  const isSaved = outcome?.action.type === 'save' && outcome.problems.length === 0;
  return (
    <>
      <Toolbar view={view} link={link} />
      <main>
        <div class="stage">
          <Picture camera={view.camera} link={link} />
          <Notices view={view} link={link} />
          <Changes view={view} isSaved={isSaved} />
        </div>
        <Controls view={view} link={link} />
      </main>
      {outcome?.lock && <LockResult lock={outcome.lock} />}
    </>
  );
}

render(<Page />, document.body);
