#!/bin/sh
':' /*
# This head is a shell script, and a comment to Node, which runs the rest of the file.
node=node
is_udev=${DEVPATH:+${ACTION:+yes}}
if [ -n "$is_udev" ] || ! command -v $node >/dev/null; then
  # udev, cron and sudo know nothing of nvm, so look for Node where npm put us as well.
  self=$(command -p readlink -f "$0")
  PATH="${self%/lib/node_modules/camprofile*}/bin:${PATH:+$PATH:}/usr/local/bin:/usr/bin"
fi
[ -n "$is_udev" ] || exec $node "$0" "$@"
# udev's sandbox forbids the writable code that V8 compiles to. Some releases of V8 warn unless
# WebAssembly is turned off as well, and later ones refuse that flag.
$node --no-expose-wasm --version >/dev/null 2>&1 && exec $node --jitless --no-expose-wasm "$0" "$@"
exec $node --jitless "$0" "$@"
*/;
