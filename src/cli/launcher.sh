#!/bin/sh
':' /*
# This head is a shell script, and a comment to Node, which runs the rest of the file.
if [ -n "$DEVPATH" ] && [ -n "$ACTION" ]; then
  # udev started us. Its sandbox forbids the writable code that V8 compiles to.
  set -- --jitless "$0" "$@"
elif command -v node >/dev/null; then
  exec node "$0" "$@"
else
  set -- "$0" "$@"
fi
# udev, cron and sudo know nothing of nvm, so look for Node where npm put us as well.
self=$(command -p readlink -f "$0")
PATH="${self%/lib/node_modules/camprofile*}/bin:${PATH:+$PATH:}/usr/local/bin:/usr/bin"
exec node "$@"
*/;
