import profileSchema from '../../../schemas/profile.schema.json' with { type: 'json' };
import { safeJson } from '../../support/printable.js';
import type { CommandDefinition } from '../command.js';
import { stdout } from '../terminal.js';

export const command: CommandDefinition<object> = {
  summary: "print the profile's JSON Schema, for editors",
  examples: ['camprofile schema > profile.schema.json'],
  run() {
    stdout.writeLines([safeJson(profileSchema, 2)]);
    return Promise.resolve({ printed: true });
  },
};
