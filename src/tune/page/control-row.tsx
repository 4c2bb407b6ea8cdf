import type { InputHTMLAttributes, JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { ControlView } from '../view.js';
import type { Send } from './use-session.js';

interface InputProps {
  readonly control: ControlView;
  readonly value: string | undefined;
  readonly set: (value: string) => void;
  readonly shared: { id: string; disabled: boolean; 'aria-describedby': string };
}

const ARROWS = new Map([
  ['ArrowUp', 1],
  ['ArrowDown', -1],
]);

/** A number box would refuse `10ms`, so one for a unit is a text box that behaves like it. */
function boxKind({ control, value, set, shared }: InputProps): InputHTMLAttributes {
  const { widget, label, amount } = control;
  if (widget.kind !== 'slider') return { type: 'text', spellcheck: false };
  const { min, max, step } = widget;
  const names = {
    id: `${shared.id}-number`,
    class: 'number',
    'aria-label': `${label}, as a number`,
  };
  if (amount === undefined) return { ...names, type: 'number', min, max, step };
  return {
    ...names,
    type: 'text',
    spellcheck: false,
    role: 'spinbutton',
    title: `A number, or an amount such as ${amount}`,
    'aria-valuemin': min,
    'aria-valuemax': max,
    'aria-valuenow': Number(value),
    'aria-valuetext': amount,
    onKeyDownCapture: (event) => {
      const next = Number(value) + step * (ARROWS.get(event.key) ?? NaN);
      if (Number.isNaN(next)) return;
      event.preventDefault();
      set(String(Math.min(Math.max(next, min), max)));
    },
  };
}

/** Holds what is being typed, which news from the camera must not overwrite. */
function Box(props: InputProps): JSX.Element {
  const { value, set, shared } = props;
  const [typed, setTyped] = useState<string>();
  return (
    <input
      {...shared}
      {...boxKind(props)}
      value={typed ?? value ?? ''}
      onInput={({ currentTarget }) => setTyped(currentTarget.value)}
      onKeyDown={({ key }) => key === 'Escape' && setTyped(undefined)}
      onBlur={() => setTyped(undefined)}
      onChange={({ currentTarget }) => {
        setTyped(undefined);
        set(currentTarget.value);
      }}
    />
  );
}

function Input(props: InputProps): JSX.Element {
  const { control, value, set, shared } = props;
  const { widget } = control;
  switch (widget.kind) {
    case 'slider': {
      const { min, max, step } = widget;
      // What is on its way to the camera may be an amount, which has no place on the slider.
      const place = Number.isNaN(Number(value)) ? control.value : value;
      const filled = (Number(place ?? min) - min) / (max - min || 1);
      return (
        <>
          <input
            {...shared}
            type="range"
            min={min}
            max={max}
            step={step}
            value={place ?? Math.max(min, 0)}
            style={{ '--filled': String(filled) }}
            onInput={({ currentTarget }) => set(currentTarget.value)}
          />
          {control.amount !== undefined && <span class="amount">{control.amount}</span>}
          <Box {...props} />
        </>
      );
    }
    case 'switch':
      return (
        <input
          {...shared}
          type="checkbox"
          role="switch"
          checked={value !== undefined && value !== '0'}
          indeterminate={value === undefined}
          onChange={({ currentTarget }) => set(currentTarget.checked ? '1' : '0')}
        />
      );
    case 'menu':
      return (
        <select
          {...shared}
          value={value ?? ''}
          onChange={(event) => set(event.currentTarget.value)}
        >
          {!widget.items.some((item) => item.value === value) && (
            <option value={value ?? ''} disabled hidden>
              {value ?? 'Unknown'}
            </option>
          )}
          {widget.items.map((item) => (
            <option key={item.value} value={item.value}>
              {item.label}
            </option>
          ))}
        </select>
      );
    case 'button':
      return (
        <button {...shared} type="button" onClick={() => set('')}>
          Press
        </button>
      );
    case 'text':
      return <Box {...props} />;
    case 'reading':
      return (
        <output id={shared.id} aria-live="off">
          {value ?? '–'}
          {control.amount !== undefined && ` (${control.amount})`}
        </output>
      );
  }
}

interface Props {
  readonly control: ControlView;
  /** On its way to the camera. */
  readonly sent: string | undefined;
  readonly problems: readonly string[];
  readonly send: Send;
}

export function ControlRow({ control, sent, problems, send }: Props): JSX.Element {
  const { id, label, name, choices, held, back, isInProfile } = control;
  const shared = { id: `c${id}`, disabled: held !== undefined, 'aria-describedby': `c${id}-note` };
  const goBack = (): void => {
    send({ type: 'back', control: id });
    // This button is about to go, and the keyboard's place must not go with it.
    document.getElementById(shared.id)?.focus();
  };
  const classes = ['control', held && 'held', back && 'differs'];
  return (
    <div class={classes.filter(Boolean).join(' ')} data-name={name}>
      <label for={shared.id} title={`${name}: ${choices}`}>
        {label}
      </label>
      <div class="input">
        <Input
          control={control}
          value={sent ?? control.value}
          set={(value) => send({ type: 'set', control: id, value })}
          shared={shared}
        />
      </div>
      <div class="note" id={shared['aria-describedby']}>
        {held ??
          (back ? (
            <button type="button" class="back" onClick={goBack} title={`Go back to ${back.text}`}>
              {`${back.to === 'profile' ? 'Profile has' : 'Was'} ${back.text}`}
            </button>
          ) : (
            isInProfile && 'As in the profile'
          ))}
      </div>
      {problems.map((problem) => (
        <p key={problem} class="problem" role="alert">
          {problem}
        </p>
      ))}
    </div>
  );
}
