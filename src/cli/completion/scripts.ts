/**
 * Each script only asks the program, so one that was saved never goes stale. The question is the line
 * up to the cursor, in CAMPROFILE_LINE. The answer is the kind of files to add, then a candidate a line.
 */

const BASH = `# Completion of camprofile for bash.
_camprofile() {
  local files=
  COMPREPLY=()
  { read -r files && mapfile -t COMPREPLY; } < <(
    CAMPROFILE_LINE=\${COMP_LINE:0:COMP_POINT} CAMPROFILE_WORD=$2 camprofile completion bash </dev/null 2>/dev/null
  )
  case $files in
    all | profiles | folders) compopt -o filenames -o plusdirs 2>/dev/null ;;&
    all) mapfile -t -O \${#COMPREPLY[@]} COMPREPLY < <(compgen -f -- "$2") ;;
    profiles) mapfile -t -O \${#COMPREPLY[@]} COMPREPLY < <(compgen -f -X '!*.yaml' -- "$2"; compgen -f -X '!*.yml' -- "$2") ;;
  esac
  if [[ \${COMPREPLY[0]-} == *= ]]; then compopt -o nospace 2>/dev/null; fi
  return 0
}
complete -F _camprofile camprofile
`;

const ZSH = `#compdef camprofile
_camprofile() {
  local line="\${words[1,CURRENT-1]} \${compstate[quote]}$PREFIX" matches=$compstate[nmatches]
  local -a answer suffix
  answer=("\${(@f)$(CAMPROFILE_LINE=$line camprofile completion zsh </dev/null 2>/dev/null)}")
  local files=$answer[1]
  shift answer
  [[ $answer[1] == *=:* ]] && suffix=(-S '')
  _describe camprofile answer -M 'm:{a-zA-Z}={A-Za-z}' "$suffix[@]"
  compset -P 1 '--*='
  case $files in
    all) _files ;;
    profiles) _files -g '*.(yaml|yml)(-.)' ;;
    folders) _files -/ ;;
  esac
  (( compstate[nmatches] > matches ))
}
if [[ $funcstack[1] == _camprofile ]]; then _camprofile "$@"; else compdef _camprofile camprofile; fi
`;

const FISH = `# Completion of camprofile for fish.
function __camprofile
    set -l token (commandline --cut-at-cursor --current-token)
    set -lx CAMPROFILE_LINE (commandline --cut-at-cursor --current-process | string collect)
    set -l answer (camprofile completion fish </dev/null 2>/dev/null)
    string join -- \\n $answer[2..-1]
    switch "$answer[1]"
        case all
            complete --do-complete "'' $token"
        case profiles
            complete --do-complete "'' $token" | string match --entire --regex '(\\.ya?ml|/)(\\t|$)'
        case folders
            complete --do-complete "'' $token" | string match --entire --regex '/(\\t|$)'
    end
end
complete --command camprofile --no-files --arguments '(__camprofile)'
`;

export const SCRIPTS = { bash: BASH, zsh: ZSH, fish: FISH } as const;

export type Shell = keyof typeof SCRIPTS;

export const isShell = (name: string): name is Shell => Object.hasOwn(SCRIPTS, name);
