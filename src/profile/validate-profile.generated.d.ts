import type { ValidateFunction } from 'ajv';

/** schemas/profile.schema.json, compiled by scripts/compile-schemas.js. */
export const validate: ValidateFunction;
