import { useRef, useState } from 'preact/hooks';
import type { Action, Answer, LockView, View } from '../view.js';
import { address, request, useLoop } from './api.js';

export type Send = (action: Action) => void;

/** What came of the last action. */
export interface Outcome {
  readonly action: Action;
  readonly problems: readonly string[];
  readonly lock?: LockView | undefined;
}

export interface Link {
  readonly view: View | undefined;
  readonly isLost: boolean;
  /** Actions that the server has not answered yet, oldest first. */
  readonly waiting: readonly Action[];
  readonly outcome: Outcome | undefined;
  readonly send: Send;
}

async function post(action: Action): Promise<Answer> {
  const response = await request(address('action'), {
    method: 'POST',
    headers: { 'Content-Type': 'application/json' },
    body: JSON.stringify(action),
  });
  return (await response.json()) as Answer;
}

/** Keeps the server's view, and sends it actions one at a time. */
export function useSession(): Link {
  const latest = useRef<View | undefined>(undefined);
  const queue = useRef<Action[]>([]).current;
  const [view, setView] = useState<View>();
  const [isLost, setLost] = useState(false);
  const [waiting, setWaiting] = useState<readonly Action[]>([]);
  const [outcome, setOutcome] = useState<Outcome>();

  function accept(next: View): void {
    if (next.version > (latest.current?.version ?? -1)) setView((latest.current = next));
    setLost(false);
  }

  const wasLost = useRef(false);
  useLoop(
    true,
    async (signal) => {
      // After a lost connection, any view will do to show that it is back.
      const after = wasLost.current ? -1 : (latest.current?.version ?? -1);
      const response = await request(address('view', { after: String(after) }), { signal });
      accept((await response.json()) as View);
      wasLost.current = false;
      return true;
    },
    () => setLost((wasLost.current = true)),
  );

  async function work(): Promise<void> {
    for (let action = queue[0]; action; action = queue[0]) {
      try {
        const answer = await post(action);
        accept(answer.view);
        setOutcome({ action, problems: answer.problems, lock: answer.lock });
      } catch (caught) {
        const isRefusal = caught instanceof Error && !(caught instanceof TypeError);
        setOutcome({
          action,
          problems: [isRefusal ? caught.message : 'camprofile does not answer'],
        });
      }
      queue.shift();
      setWaiting([...queue]);
    }
  }

  function send(action: Action): void {
    // A drag makes values faster than a camera takes them. The first in the queue is under way.
    const last = queue.length > 1 ? queue.at(-1) : undefined;
    if (action.type === 'set' && last?.type === 'set' && last.control === action.control)
      queue.pop();
    if (queue.push(action) === 1) void work();
    setWaiting([...queue]);
  }

  return { view, isLost, waiting, outcome, send };
}
