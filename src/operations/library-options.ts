import { quote, squash } from '../control/spelling.js';
import { type Diagnostic, error, warning } from '../support/diagnostic.js';

type Kind = readonly [test: (value: unknown) => boolean, description: string];

const isText = (value: unknown): boolean => typeof value === 'string';

const TEXT: Kind = [isText, 'a string'];
const FLAG: Kind = [(value) => typeof value === 'boolean', 'true or false'];

const OPTIONS = new Map<string, Kind>([
  ['profiles', [(value) => [value].flat().every(isText), 'a string or an array of strings']],
  ['device', TEXT],
  ['scene', TEXT],
  ...['strict', 'missingOk', 'dryRun', 'force', 'atomic', 'keepGoing', 'skipMissing'].map(
    (name): [string, Kind] => [name, FLAG],
  ),
]);

/** A caller may keep more in the object. But to pass over `dryrun` or `profile` would write the wrong thing. */
function unknownOption(name: string): Diagnostic {
  const meant = [...OPTIONS.keys()].find((known) =>
    [squash(name), `${squash(name)}s`].includes(squash(known)),
  );
  return meant === undefined
    ? warning('usage', `there is no option ${quote(name)}, so it is ignored`)
    : error('usage', `there is no option ${quote(name)}; did you mean ${meant}?`);
}

/** What is wrong with the options that a program gave the library. `null` is as good as leaving one out. */
export function checkOptions(options: unknown): Diagnostic[] {
  if (typeof options !== 'object' || options === null || Array.isArray(options))
    return [error('usage', "the options must be an object, such as { profiles: ['desk.yaml'] }")];
  return Object.entries(options).flatMap(([name, value]: [string, unknown]) => {
    if (value === undefined || value === null) return [];
    const kind = OPTIONS.get(name);
    if (!kind) return unknownOption(name);
    const [test, description] = kind;
    return test(value) ? [] : error('usage', `the option ${name} must be ${description}`);
  });
}
