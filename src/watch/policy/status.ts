import type { Reconciled } from '../../reconcile/outcome.js';
import { error } from '../../support/diagnostic.js';
import { inForceOf, type State } from './state.js';

/** Where a camera stands, if it is ours to keep and has been tried. */
export function statusOf(
  state: State,
): (Reconciled & { readonly scene: string | undefined }) | undefined {
  const { phase, health } = state;
  if (!('offer' in phase)) return undefined;
  const [inForce, refusal] = [inForceOf(state), phase.offer.refused[0]?.result];
  const fault = health.kind === 'failing' ? health.fault : undefined;
  const latest = inForce?.latest ?? refusal;
  if (!latest && !fault) return undefined;
  return {
    outcomes: latest?.outcomes ?? [],
    format: latest?.format,
    scene: inForce?.desired.scene,
    invalid: refusal !== undefined,
    diagnostics: [
      ...(refusal?.diagnostics ?? []),
      ...(inForce ? missingErrors(inForce.latest) : []),
      ...(fault ? [fault] : []),
    ],
  };
}

function missingErrors({ outcomes }: Reconciled): Reconciled['diagnostics'] {
  return outcomes
    .filter(({ control, status, fault }) => !control && !fault && status === 'failed')
    .map(({ message = '', setting }) => error('unknown-control', message, setting.nameAt));
}
