/** The text of the units and the rule. */
import { join } from 'node:path';
import { METRICS, type InstallPaths, PLUG_UNIT, RESUME_UNIT, RULE, SERVICE } from './paths.js';
import { unitArgument, unitPath, unitProgram } from './quoting.js';
import type { SandboxMounts } from './sandbox-mounts.js';

export interface Setup {
  readonly paths: InstallPaths;
  readonly node: string;
  readonly script: string;
  /** Where the profiles are. */
  readonly folder: string;
  readonly mounts: SandboxMounts;
}

const SLEEP_TARGETS = ['suspend', 'hibernate', 'hybrid-sleep', 'suspend-then-hibernate'].map(
  (name) => `${name}.target`,
);

/** What needs no privilege to set up. V8 compiles, so MemoryDenyWriteExecute= is not among it. */
const RESTRICTIONS = `NoNewPrivileges=yes
LockPersonality=yes
RestrictAddressFamilies=AF_UNIX
RestrictNamespaces=yes
RestrictRealtime=yes
SystemCallArchitectures=native
SystemCallErrorNumber=EPERM
SystemCallFilter=@system-service
SystemCallFilter=~@resources`;

/**
 * Not PrivateUsers=, under which other users' scene records would lose their owners; nor ProcSubset=,
 * which hides /proc/uptime; nor ProtectClock=, which would allow the clock devices. /run/lock is
 * read-only in here, so the daemon's records go to /dev/shm, which systemd tidies when it stops.
 * /sys stays readable, for a USB camera's count of transfers.
 */
const SANDBOX = `DynamicUser=yes
SupplementaryGroups=video
DevicePolicy=closed
DeviceAllow=char-video4linux rw
# The same by number: systemd cannot look the name up until some camera has loaded videodev.
DeviceAllow=char-81 rw
CapabilityBoundingSet=
PrivateNetwork=yes
IPAddressDeny=any
ProtectSystem=strict
ProtectHome=tmpfs
ProtectControlGroups=yes
ProtectHostname=yes
ProtectKernelLogs=yes
ProtectKernelModules=yes
ProtectKernelTunables=yes
ProtectProc=invisible`;

function confinement({ paths, mounts }: Setup): string {
  if (paths.isUser) return RESTRICTIONS;
  // systemd unescapes this one setting twice, the second time to split off the options.
  const emptied = mounts.emptied.map((path) => path.replace(/[\\:]/g, '\\$&'));
  return [
    SANDBOX,
    RESTRICTIONS,
    ...emptied.map((path) => `TemporaryFileSystem=${unitPath(path)}:ro`),
    ...mounts.bound.map((path) => `BindReadOnlyPaths=${unitPath(path)}`),
  ].join('\n');
}

function unit(setup: Setup, about: string, service: string, args: string, by: string[]): string {
  const { node, script, folder } = setup;
  const install = by.length > 0 ? `\n[Install]\nWantedBy=${by.join(' ')}\n` : '';
  // Removing a system package cannot remove a user's own unit, which must then not fail at each login.
  const condition = setup.paths.isUser
    ? `ConditionPathExists=${script.replaceAll('%', '%%')}\n`
    : '';
  return `[Unit]
${about}
${condition}RequiresMountsFor=${[node, script, folder].map(unitPath).join(' ')}

[Service]
${service}
ExecStart=${unitProgram(node)} ${unitArgument(script)} ${args} ${unitArgument(folder)}
SyslogIdentifier=camprofile

${confinement(setup)}
${install}`;
}

export interface GeneratedFile {
  readonly path: string;
  readonly body: string;
}

const bootTarget = ({ isUser }: InstallPaths): string =>
  isUser ? 'default.target' : 'multi-user.target';

export function residentFiles(setup: Setup): GeneratedFile[] {
  const body = unit(
    setup,
    'Description=Keep cameras as their profiles say',
    `Type=notify
Restart=on-failure
RestartSec=1${setup.paths.isUser ? '' : '\nNice=-10'}
RuntimeDirectory=camprofile
ExecReload=/bin/sh -c 'kill -HUP $MAINPID'`,
    `watch --metrics %t/${METRICS}`,
    [bootTarget(setup.paths)],
  );
  return [{ path: join(setup.paths.units, SERVICE), body }];
}

const RULE_TEXT = `# A node with no capabilities is a camera's metadata, which has no controls.
ACTION=="remove", GOTO="camprofile_end"
SUBSYSTEM!="video4linux", GOTO="camprofile_end"
KERNEL=="video*", ENV{ID_V4L_CAPABILITIES}==":", GOTO="camprofile_end"
KERNEL=="video*|v4l-subdev*", TAG+="systemd", ENV{SYSTEMD_WANTS}+="camprofile@%k.service"
LABEL="camprofile_end"
`;

/** Both units force their writes: a driver may report values that the camera does not have. */
export function oneshotFiles(setup: Setup): GeneratedFile[] {
  const onPlug = unit(
    setup,
    // A camera on a bad cable may come and go faster than the default limit allows.
    'Description=Set /dev/%i as its profiles say\nStartLimitIntervalSec=0',
    'Type=oneshot',
    'apply --missing-ok --skip-missing --force --device /dev/%i',
    [],
  );
  const onResume = unit(
    setup,
    `Description=Set cameras as their profiles say, after resume\nAfter=${SLEEP_TARGETS.join(' ')}`,
    'Type=oneshot',
    'apply --missing-ok --skip-missing --force',
    SLEEP_TARGETS,
  );
  const { units } = setup.paths;
  return [
    { path: join(units, PLUG_UNIT), body: onPlug },
    { path: join(units, RESUME_UNIT), body: onResume },
    { path: RULE, body: RULE_TEXT },
  ];
}

/** Every file that we may have generated, with the links that enable it. */
export function generatedPaths(paths: InstallPaths): Map<string, string[]> {
  const entry = (name: string, targets: readonly string[]): [string, string[]] => [
    join(paths.units, name),
    targets.map((target) => join(paths.units, `${target}.wants`, name)),
  ];
  const service = entry(SERVICE, [bootTarget(paths)]);
  if (paths.isUser) return new Map([service]);
  return new Map([service, entry(PLUG_UNIT, []), entry(RESUME_UNIT, SLEEP_TARGETS), [RULE, []]]);
}
