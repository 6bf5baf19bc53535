#include "cli/manual.h"

#include <ctype.h>
#include <string.h>

/* The options of a command, its own first; NULL past the last. */
static const Flag *nth_flag(const Command *command, size_t index) {
    static const Flag help = {"help", NULL, "describe the command"};
    for (const Flag *flag = command->flags; flag && flag->name; flag++)
        if (index-- == 0)
            return flag;
    for (const Option *option = cli_options; option->flag.name; option++)
        if (option->group & command->takes && index-- == 0)
            return &option->flag;
    return index == 0 ? &help : NULL;
}

/* What may follow an option or a command: one of some words, a file, or text that is not known. */
typedef struct Candidates {
    char words[1024]; /* with spaces between them */
    bool files;
} Candidates;

static void add_word(Candidates *candidates, const char *word, size_t length) {
    size_t used = strlen(candidates->words);
    if (length && used + length + 2 <= sizeof candidates->words)
        sprintf(candidates->words + used, "%s%.*s", used ? " " : "", (int)length, word);
}

/* The word in lower case that each alternative starts with, as in "text, json" or "a FILE | b". */
static Candidates alternatives(const char *list) {
    Candidates candidates = {0};
    for (const char *next = list ? list : ""; *next; next += strcspn(next, ",|")) {
        next += strspn(next, ",| ");
        if (islower((unsigned char)*next))
            add_word(&candidates, next, strspn(next, "abcdefghijklmnopqrstuvwxyz0123456789-"));
    }
    return candidates;
}

static Candidates flag_candidates(const Command *command, const Flag *flag) {
    if (strcmp(flag->name, "format") == 0)
        return alternatives(command->formats);
    if (strcmp(flag->name, "color") == 0)
        return alternatives("auto, always, never");
    if (strcmp(flag->name, "smt") == 0)
        return alternatives("z3");
    Candidates candidates = alternatives(flag->argument);
    for (size_t i = 0; strcmp(flag->name, "engine") == 0 && kad_engine_name(i); i++)
        add_word(&candidates, kad_engine_name(i), strlen(kad_engine_name(i)));
    const char *const paths[] = {"FILE", "PATH", "DIR", "FOLDER"};
    for (size_t i = 0; flag->argument && i < sizeof paths / sizeof *paths; i++)
        candidates.files |= strstr(flag->argument, paths[i]) != NULL;
    return candidates;
}

/* For the first operand. Later ones are taken for files. */
static Candidates operand_candidates(const Command *command) {
    Candidates candidates = alternatives(command->operands);
    if (strcmp(command->name, "help") == 0)
        for (const Command *const *other = cli_commands; *other; other++)
            add_word(&candidates, (*other)->name, strlen((*other)->name));
    return candidates;
}

/* Text between single quotes, with a backslash before each of `special`. */
static void print_quoted(FILE *out, const char *text, const char *special) {
    for (; *text; text++) {
        if (*text == '\'')
            fputs("'\\''", out);
        else
            fprintf(out, "%s%c", strchr(special, *text) ? "\\" : "", *text);
    }
}

static void print_bash_command(FILE *out, const Command *command) {
    fprintf(out, "    %s)\n        case $previous in\n", command->name);
    const Flag *flag;
    for (size_t i = 0; (flag = nth_flag(command, i)); i++) {
        Candidates candidates = flag_candidates(command, flag);
        if (flag->argument)
            fprintf(out, "        %s%s) words='%s' files=%s ;;\n", flag_dashes(flag), flag->name,
                    candidates.words, candidates.files ? "yes" : "no");
    }
    fputs("        *) options='", out);
    for (size_t i = 0; (flag = nth_flag(command, i)); i++)
        fprintf(out, "%s%s%s", i ? " " : "", flag_dashes(flag), flag->name);
    Candidates first = operand_candidates(command);
    fprintf(out, "' first='%s' ;;\n        esac\n        ;;\n", first.words);
}

void completion_print_bash(FILE *out) {
    fputs("# bash completion for kad\n"
          "_kad() {\n"
          "    local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]}\n"
          "    local words='' options='' first='' files=yes\n"
          "    if [[ $current == = ]]; then # --name=value is three words\n"
          "        current=\n"
          "    elif [[ $previous == = ]]; then\n"
          "        previous=${COMP_WORDS[COMP_CWORD - 2]}\n"
          "    fi\n"
          "    case ${COMP_WORDS[1]} in\n",
          out);
    for (const Command *const *command = cli_commands; *command; command++)
        print_bash_command(out, *command);
    fputs("    esac\n"
          "    if ((COMP_CWORD == 1)); then\n"
          "        files=no words='",
          out);
    for (const Command *const *command = cli_commands; *command; command++)
        fprintf(out, "%s ", (*command)->name);
    fputs("--help --version'\n"
          "    elif [[ $current == -* && -n $options ]]; then\n"
          "        files=no words=$options\n"
          "    elif [[ $COMP_CWORD == 2 && -n $first ]]; then\n"
          "        files=no words=$first\n"
          "    fi\n"
          "    mapfile -t COMPREPLY < <(compgen -W \"$words\" -- \"$current\")\n"
          "    if [[ $files == no ]]; then\n"
          "        compopt +o default 2>/dev/null || true\n"
          "    fi\n"
          "}\n"
          "complete -o default -F _kad kad\n",
          out);
}

static void print_zsh_command(FILE *out, const Command *command) {
    fprintf(out, "  %s)\n    _arguments -S", command->name);
    const Flag *flag;
    for (size_t i = 0; (flag = nth_flag(command, i)); i++) {
        fprintf(out, " \\\n      '%s%s%s[", flag_dashes(flag), flag->name,
                flag->argument && flag->name[1] ? "=" : "");
        print_quoted(out, flag->help, "\\[]:");
        fputc(']', out);
        Candidates candidates = flag_candidates(command, flag);
        if (*candidates.words)
            fprintf(out, ":%s:(%s)", flag->name, candidates.words);
        else if (flag->argument)
            fprintf(out, ":%s:%s", flag->name, candidates.files ? "_files" : " ");
        fputc('\'', out);
    }
    Candidates first = operand_candidates(command);
    if (*first.words)
        fprintf(out, " \\\n      '1:action:(%s)'", first.words);
    fputs(" \\\n      '*:file:_files'\n    ;;\n", out);
}

void completion_print_zsh(FILE *out) {
    fputs("#compdef kad\n\nif (( CURRENT == 2 )); then\n  local -a subcommands=(\n", out);
    for (const Command *const *command = cli_commands; *command; command++) {
        fprintf(out, "    '%s:", (*command)->name);
        print_quoted(out, (*command)->summary, "\\");
        fputs("'\n", out);
    }
    fputs("  )\n  _describe command subcommands\n  return\nfi\n\n"
          "shift words\n(( CURRENT-- ))\ncase $words[1] in\n",
          out);
    for (const Command *const *command = cli_commands; *command; command++)
        print_zsh_command(out, *command);
    fputs("esac\n", out);
}

static void print_fish_description(FILE *out, const char *text) {
    fputs(" -d '", out);
    print_quoted(out, text, "\\");
    fputs("'\n", out);
}

static void print_fish_command(FILE *out, const Command *command) {
    fprintf(out, "\ncomplete -c kad -n '__kad_at 1' -f -a %s", command->name);
    print_fish_description(out, command->summary);
    Candidates first = operand_candidates(command);
    if (*first.words)
        fprintf(out, "complete -c kad -n '__kad_in %s; and __kad_at 2' -f -a '%s'\n", command->name,
                first.words);
    const Flag *flag;
    for (size_t i = 0; (flag = nth_flag(command, i)); i++) {
        fprintf(out, "complete -c kad -n '__kad_in %s' -%c %s", command->name,
                flag->name[1] ? 'l' : 's', flag->name);
        Candidates candidates = flag_candidates(command, flag);
        if (flag->argument)
            fputs(candidates.files ? " -r" : " -x", out);
        if (*candidates.words)
            fprintf(out, " -a '%s'", candidates.words);
        print_fish_description(out, flag->help);
    }
}

void completion_print_fish(FILE *out) {
    fputs("# fish completion for kad\n"
          "function __kad_at\n"
          "    test (count (commandline -opc)) -eq $argv[1]\n"
          "end\n"
          "function __kad_in\n"
          "    set -l words (commandline -opc)\n"
          "    test \"$words[2]\" = $argv[1]\n"
          "end\n",
          out);
    for (const Command *const *command = cli_commands; *command; command++)
        print_fish_command(out, *command);
}
