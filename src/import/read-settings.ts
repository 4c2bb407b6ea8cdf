import { type Diagnostic, DiagnosticError, diagnosticsOf, fail } from '../support/diagnostic.js';
import { codePageWarnings, UNREADABLE, withUnreadableMarked } from '../support/read-source.js';
import { Source } from '../support/source.js';
import { unidentified } from './camera-reference.js';
import { withEverySetting } from './coverage.js';
import type { Finding, Reader } from './finding.js';
import { checkCount } from './limits.js';
import { leftOutWarning } from './profile-text.js';
import { withPlainPunctuation } from './punctuation.js';
import { readerFor } from './readers.js';
import { listing } from './readers/listing.js';

export interface Settings {
  readonly reader: Reader;
  readonly findings: readonly Finding[];
  /** On the file's text itself. */
  readonly warnings: readonly Diagnostic[];
}

/** A pasted session may have its prompts' colors. */
function withoutColors({ file, text }: Source): Source {
  // eslint-disable-next-line no-control-regex -- they begin with the escape character
  return new Source(file, text.replace(/\x1b\[[\d;]{0,20}[mK]/g, ''));
}

/** Letters that could not be read would match no camera, and the other keys alone too many. */
function withReadableCamera(finding: Finding): Finding {
  const { camera } = finding;
  const isGarbled = camera?.rules.some((rule) => Object.values(rule).join().includes(UNREADABLE));
  return camera && isGarbled
    ? {
        ...finding,
        camera: { ...camera, ...unidentified('text in an unknown code page'), key: camera.key },
      }
    : finding;
}

/** All that a file sets or seems to set, whatever its kind. Throws a DiagnosticError. */
export function readSettings(file: Source, from?: string): Settings {
  const { source, warnings } = withPlainPunctuation(withoutColors(withUnreadableMarked(file)));
  let reader: Reader | undefined;
  let found: Finding[];
  try {
    reader = readerFor(source, from);
    found = reader.read(source);
    if (found.length === 0) {
      const message = `${source.file} was read as ${reader.title}, but holds no camera settings; is it the right file, or does it need --from?`;
      fail('empty-file', message);
    }
  } catch (caught) {
    const errors = diagnosticsOf(caught);
    if (errors.some(({ code }) => code === 'limit')) throw caught;
    // Even a file that is refused has its settings named, so that they can be copied by hand.
    const missed = withEverySetting(source, [], reader).flatMap((each) =>
      'leftOut' in each.meaning ? leftOutWarning(each, each.meaning.leftOut) : [],
    );
    throw new DiagnosticError([...errors, ...missed]);
  }
  checkCount(found.length, source);
  const findings = withEverySetting(source, found, reader).map(withReadableCamera);
  checkCount(findings.length, source);
  const files = new Set([source, ...findings.map(({ at }) => at.source)]);
  return {
    reader,
    findings,
    // A listing's reader expects a blog's dashes, and nothing in it was meant to run.
    warnings: [...(reader === listing ? [] : warnings), ...[...files].flatMap(codePageWarnings)],
  };
}
