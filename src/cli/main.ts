import { CommanderError } from 'commander';
import { CameraError } from '../camera/camera-error.js';
import { diagnosticReport, OUTPUT_VERSION } from '../report/report.js';
import { type Diagnostic, DiagnosticError, error } from '../support/diagnostic.js';
import { safeJson } from '../support/printable.js';
import { errorMessage, fileErrorCause } from '../support/system-error.js';
import { EXIT, type Output } from './command.js';
import { diagnosticLines } from './diagnostic-text.js';
import { runProgram } from './program.js';
import { stderr, stdout } from './terminal.js';

function usageMessage({ message }: CommanderError): string {
  const cause = message.replace(/^error: |\.$/g, '').replaceAll('\n', ' ');
  return `${cause}; --help shows the usage`;
}

function failure(caught: unknown): Output {
  if (caught instanceof DiagnosticError) return { diagnostics: caught.diagnostics };
  if (caught instanceof CameraError)
    return {
      diagnostics: [error(caught.kind === 'permission' ? 'permission' : 'camera', caught.message)],
    };
  if (caught instanceof CommanderError) {
    if (caught.exitCode === 0) return { printed: true };
    return { diagnostics: [error('usage', usageMessage(caught))] };
  }
  const details = caught instanceof Error ? (caught.stack?.split('\n').slice(1) ?? []) : [];
  return {
    diagnostics: [
      {
        ...error('internal', `${errorMessage(caught)}; this is a bug in camprofile`),
        details,
      },
    ],
  };
}

/** An error outranks the lack of a camera, and both outrank drift. */
function exitCodeOf(diagnostics: readonly Diagnostic[], otherwise: number): number {
  const errors = diagnostics.filter(({ severity }) => severity === 'error');
  if (errors.length === 0) return otherwise;
  return errors.every(({ code }) => code === 'no-camera') ? EXIT.noCamera : EXIT.error;
}

function print(
  { text, json, diagnostics = [], severalCameras, printed }: Output,
  asJson: boolean,
): void {
  if (asJson && !printed) {
    const document = {
      version: OUTPUT_VERSION,
      changed: false,
      cameras: [],
      ...json?.(),
      diagnostics: diagnostics.map(diagnosticReport),
    };
    stdout.writeLines([safeJson(document, 2)]);
    return;
  }
  stdout.writeLines(text?.() ?? []);
  stderr.writeLines(diagnosticLines(diagnostics, severalCameras));
}

/** Runs one command line, and returns its exit code. */
export async function main(args: readonly string[]): Promise<number> {
  // Each camera keeps a worker thread for as long as a USB transfer takes, and Node has only four.
  process.env.UV_THREADPOOL_SIZE ??= '16';
  const output = await runProgram(args).catch(failure);
  print(output, args.includes('--json'));
  if (stdout.failure === undefined)
    return exitCodeOf(output.diagnostics ?? [], output.exitCode ?? EXIT.done);
  stderr.writeLines(
    diagnosticLines([
      error('unwritable-file', `cannot write the output: ${fileErrorCause(stdout.failure)}`),
    ]),
  );
  return EXIT.error;
}
