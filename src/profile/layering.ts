export { desiredOf, policiesOf } from '../desired/layering.js';
export { overrides } from '../desired/overrides.js';
export { findScene, sceneNames } from '../desired/scenes.js';
export { evidentConflicts } from './conflicts.js';
export type { Desired } from './profile.js';
