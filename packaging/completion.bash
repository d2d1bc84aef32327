# shellcheck shell=bash
# Completion for hullfit. The table that follows this function is written from the program's --help.

# Completes with the files that match a pattern, and with folders.
_hullfit_files() {
  compopt -o filenames 2>/dev/null
  mapfile -t COMPREPLY < <({ compgen -d -- "$1"; compgen -f -X "!$2" -- "$1"; } | sort -u)
}

_hullfit_words() { mapfile -t COMPREPLY < <(compgen -W "$2" -- "$1"); }

_hullfit() {
  local command='' word=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]}
  local options='' operand='' value=''
  ((COMP_CWORD == 1)) || command=${COMP_WORDS[1]}
  COMPREPLY=()

  # Bash splits --option=VALUE and NAME=FILE into three words each.
  if [[ $word == = ]]; then
    word=''
  elif [[ $previous == = ]]; then
    previous=${COMP_WORDS[COMP_CWORD - 2]}
  fi
  if [[ $previous != -* && " ${COMP_WORDS[*]:COMP_CWORD-1:2} " == *' = '* ]]; then
    _hullfit_files "$word" '*'
    return
  fi

  _hullfit_table "$command" "$previous"
  case $value in
    '') ;;
    files) _hullfit_files "$word" '*' && return 0 ;;
    other) return 0 ;;
    *) _hullfit_words "$word" "$value" && return 0 ;;
  esac
  if [[ $word == -* || -z $operand ]]; then
    _hullfit_words "$word" "$options"
  else
    _hullfit_files "$word" "$operand"
  fi
}

complete -F _hullfit hullfit
