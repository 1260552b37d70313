# Bash completion for matryoshka. The options come from --help, so they cannot fall out of step.
_matryoshka() {
  local word=${COMP_WORDS[COMP_CWORD]} words= files= pattern='!*.mq'
  case ${COMP_WORDS[COMP_CWORD - 1]} in
    --encoding) words='auto unfold construct open horn literal' ;;
    --view) words='tables types' ;;
    --certificates | --emit-smt) files=yes pattern='*' ;;
    --html) files=yes pattern='!*.html' ;;
    -e | --rows | --depth | --width | --timeout | --memory | --steps | --count | --jobs | --shard) ;;
    --port | --listen | --origin | --request-timeout | --queue) ;;
    *)
      if [[ $word == -* ]]; then
        words=$("$1" --help | grep -o -- '--[a-z-]*' | sort -u)
      else
        files=yes
        ((COMP_CWORD == 1)) && words='verify repl serve'
        [[ " ${COMP_WORDS[*]} " == *' verify '* ]] && pattern='!*.json'
      fi
      ;;
  esac
  mapfile -t COMPREPLY < <(
    compgen -W "$words" -- "$word"
    [[ $files ]] && { compgen -d -- "$word"; compgen -f -X "$pattern" -- "$word"; }
  )
}
complete -o filenames -F _matryoshka matryoshka
