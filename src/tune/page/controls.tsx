import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { ControlView, View } from '../view.js';
import { ControlRow } from './control-row.js';
import type { Link } from './use-session.js';

/** A webcam's controls fit on a screen or two. With more, finding one is worth a box. */
const FILTER_FROM = 30;

export function Controls({ view, link }: { view: View; link: Link }): JSX.Element {
  const [filter, setFilter] = useState('');
  const { waiting, outcome, send, isLost } = link;
  const hasFilter = view.controls.length >= FILTER_FROM;
  const shown = view.controls.filter(
    ({ name, label }) =>
      !hasFilter || `${name} ${label}`.toLowerCase().includes(filter.trim().toLowerCase()),
  );

  function row(control: ControlView): JSX.Element {
    const sent = waiting.findLast((each) => each.type === 'set' && each.control === control.id);
    const isAnswered =
      outcome && 'control' in outcome.action && outcome.action.control === control.id;
    return (
      <ControlRow
        key={control.id}
        control={control}
        sent={sent?.type === 'set' ? sent.value : undefined}
        problems={isAnswered ? outcome.problems : []}
        send={send}
      />
    );
  }

  return (
    <div class="controls">
      {hasFilter && (
        <input
          type="search"
          placeholder="Find a control"
          aria-label="Find a control"
          value={filter}
          onInput={({ currentTarget }) => setFilter(currentTarget.value)}
        />
      )}
      {[...new Set(shown.map(({ heading }) => heading))].map((heading) => (
        <fieldset key={heading} class="card" disabled={isLost || view.cameraProblem !== undefined}>
          <legend>
            <h2>{heading || 'Controls'}</h2>
          </legend>
          {shown.filter((control) => control.heading === heading).map(row)}
        </fieldset>
      ))}
      {shown.length === 0 && (
        <p class="card empty">
          {hasFilter ? 'No control has that name.' : 'This camera has no controls.'}
        </p>
      )}
    </div>
  );
}
