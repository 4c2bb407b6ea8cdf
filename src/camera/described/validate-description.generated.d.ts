import type { ValidateFunction } from 'ajv';

/** A shown camera of schemas/output.schema.json, compiled by scripts/compile-schemas.js. */
export const validate: ValidateFunction;
