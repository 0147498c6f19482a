# Completion for solvane(1). It reads the commands and their flags from the program's own help.
# shellcheck shell=bash

_solvane() {
    local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD - 1]} choices=
    if [[ $COMP_CWORD -eq 1 ]]; then
        choices=$("$1" --help | sed -n 's/^  \([a-z]*\) .*/\1/p')
    elif [[ $word == -* ]]; then
        choices=$("$1" "${COMP_WORDS[1]}" --help 2>/dev/null | sed -n 's/^  \(--[a-z-]*\).*/\1/p')
    elif [[ $COMP_CWORD -eq 2 && $before == token ]]; then
        choices="create list revoke"
    elif [[ $COMP_CWORD -eq 2 && $before == cluster ]]; then
        choices="forget import"
    elif [[ $before =~ ^--[a-z-]+$ ]]; then
        choices=$("$1" "${COMP_WORDS[1]}" --help 2>/dev/null |
            sed -n "s/^  $before \([a-z]*|[a-z|]*\) .*/\1/p" | tr '|' ' ')
    fi
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}

complete -o default -F _solvane solvane
