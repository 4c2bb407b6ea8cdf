import type { JSX } from 'preact';
import type { View } from '../view.js';

function Line({ text }: { text: string }): JSX.Element {
  const Tag = text.startsWith('+') ? 'ins' : text.startsWith('-') ? 'del' : 'span';
  return <Tag>{`${text.slice(0, 1)} ${text.slice(1)}\n`}</Tag>;
}

/** The diff that Save would write. */
export function Changes({ view, isSaved }: { view: View; isSaved: boolean }): JSX.Element {
  const { file, isNewFile, diff, scene } = view;
  return (
    <section class="changes card" aria-labelledby="changes">
      <header>
        <h2 id="changes">{isNewFile ? 'Save will create' : 'Changes to'}</h2>
        <code>{file}</code>
      </header>
      {diff.length > 0 && (
        <pre tabIndex={0} role="group" aria-label="Diff">
          {diff.map(({ line, lines }) => (
            <div key={line}>
              {!isNewFile && <small>{`line ${line}\n`}</small>}
              {lines.map((text, i) => (
                <Line key={i} text={text} />
              ))}
            </div>
          ))}
        </pre>
      )}
      <p class="empty" role="status">
        {diff.length === 0 &&
          (isSaved
            ? 'Saved.'
            : `None yet. What you change is saved ${scene === null ? 'under “controls”' : `in the scene “${scene}”`}.`)}
      </p>
    </section>
  );
}
