import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { View } from '../view.js';
import type { Link, Send } from './use-session.js';

function SceneNamer({ send, close }: { send: Send; close: () => void }): JSX.Element {
  const input = useRef<HTMLInputElement>(null);
  useEffect(() => input.current?.focus(), []);
  return (
    <form
      onKeyDown={({ key }) => key === 'Escape' && close()}
      onSubmit={(event) => {
        event.preventDefault();
        send({ type: 'new-scene', scene: input.current?.value ?? '' });
        close();
      }}
    >
      <input ref={input} type="text" required placeholder="Scene name" aria-label="Scene name" />
      <button>Add</button>
    </form>
  );
}

function ScenePicker({ view, send }: { view: View; send: Send }): JSX.Element {
  const [isNaming, setNaming] = useState(false);
  const select = useRef<HTMLSelectElement>(null);
  const chosen = String(view.scene === null ? -1 : view.scenes.indexOf(view.scene));
  function choose(element: HTMLSelectElement): void {
    const scene = view.scenes[Number(element.value)] ?? null;
    if (view.diff.length === 0 || confirm('Drop the changes that are not saved?'))
      send({ type: 'scene', scene });
    else element.value = chosen;
  }
  const close = (): void => {
    setNaming(false);
    select.current?.focus();
  };
  return (
    <div class="picker scene" title={view.isNewFile ? 'Save the profile first' : undefined}>
      <label for="scene">Scene</label>
      <select
        id="scene"
        ref={select}
        value={chosen}
        disabled={view.isNewFile}
        onChange={({ currentTarget }) => choose(currentTarget)}
      >
        <option value="-1">Base</option>
        {view.scenes.map((name, place) => (
          <option key={name} value={place}>
            {name}
          </option>
        ))}
      </select>
      {isNaming ? (
        <SceneNamer send={send} close={close} />
      ) : (
        <button
          type="button"
          aria-label="New scene"
          title="New scene"
          disabled={view.isNewFile}
          onClick={() => setNaming(true)}
        >
          +
        </button>
      )}
    </div>
  );
}

export function Toolbar({ view, link }: { view: View; link: Link }): JSX.Element {
  const { send, isLost } = link;
  useEffect(() => {
    const saveOnShortcut = (event: KeyboardEvent): void => {
      if (event.key !== 's' || !(event.ctrlKey || event.metaKey)) return;
      event.preventDefault();
      // Leaving a box sends what was typed in it.
      const box = document.activeElement;
      if (box instanceof HTMLInputElement) {
        box.blur();
        box.focus();
      }
      if (!isLost) send({ type: 'save' });
    };
    addEventListener('keydown', saveOnShortcut);
    return () => removeEventListener('keydown', saveOnShortcut);
  }, [isLost]);
  // Save works even with no diff: the click may be what leaves a number box, and so sends its value.
  return (
    <header class="toolbar">
      <h1>
        camprofile <span>tune</span>
      </h1>
      <div class="picker camera">
        <label for="camera">Camera</label>
        <select
          id="camera"
          value={view.camera}
          onChange={({ currentTarget }) =>
            send({ type: 'camera', camera: Number(currentTarget.value) })
          }
        >
          {view.cameras.map(({ title, isPresent }, place) => (
            <option key={place} value={place}>
              {isPresent ? title : `${title}, unplugged`}
            </option>
          ))}
        </select>
      </div>
      <ScenePicker view={view} send={send} />
      <div class="actions">
        <button
          type="button"
          title="Put the camera back as it was at the start"
          disabled={isLost}
          onClick={() => send({ type: 'revert' })}
        >
          Revert
        </button>
        <button
          type="button"
          class={view.diff.length > 0 ? 'primary' : undefined}
          title="Write the changes to the profile (Ctrl+S)"
          disabled={isLost || view.obstacle !== undefined}
          onClick={() => send({ type: 'save' })}
        >
          Save
        </button>
      </div>
    </header>
  );
}
