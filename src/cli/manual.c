#include "cli/manual.h"

#include <string.h>

static const char HEAD[] =
    ".TH KAD 1 \"\" \"kad " KAD_VERSION "\" \"User Commands\"\n"
    ".SH NAME\n"
    "kad \\- verify while-programs with Hoare logic and Kleene algebra with domain\n"
    ".SH SYNOPSIS\n"
    ".B kad\n"
    "\\fICOMMAND\\fR [\\fIOPTION\\fR...] [\\fIARGUMENT\\fR...]\n"
    ".SH DESCRIPTION\n"
    "kad decides Hoare triples over finite state, and laws of Kleene algebra with domain.\n"
    "Each gets the first of these verdicts that fits:\n"
    ".TP\n.B refuted\nIt is false, and a run or a model shows it.\n"
    ".TP\n.B unproved\nNo run refutes it, but its annotations are not a proof.\n"
    ".TP\n.B unknown\nA limit was reached, or the question was left open.\n"
    ".TP\n.B bounded\nIt holds within the window in which its int variables were explored.\n"
    ".TP\n.B proved\nIt is true, and its annotations, if any, are a proof.\n";

static const char TAIL[] =
    ".SH EXIT STATUS\n"
    "The first that fits:\n"
    ".TP\n.B 2\nA wrong call, an unreadable file or an error in the input.\n"
    ".TP\n.B 1\nSomething is refuted or unproved.\n"
    ".TP\n.B 3\nSomething is unknown.\n"
    ".TP\n.B 0\nEverything is proved or bounded, or the output was made.\n"
    ".SH ENVIRONMENT\n"
    ".TP\n.B KAD_CACHE\nThe file that stores results.\n"
    ".TP\n.B XDG_CACHE_HOME\nOtherwise the store is\n.I kad/cache.db\nin this folder, or in\n"
    ".IR \\(ti/.cache .\n"
    ".TP\n.B NO_COLOR\nUnless empty, it turns colour off.\n"
    ".SH EXAMPLES\n"
    ".EX\nkad verify \\-e \\(aq{x > 0} x := x \\- 1 {x >= 0}\\(aq\n.EE\n"
    ".SH SEE ALSO\n"
    "Under the prefix of the installation, the full manual is in\n.I share/doc/kad\n"
    "and examples are in\n.IR share/kad/examples .\n";

/* Prints the character that starts with a byte above 127, and returns its last byte. */
static const char *print_unicode(FILE *out, const char *text) {
    unsigned first = (unsigned char)*text;
    unsigned code = first & (first >= 0xF0 ? 0x07 : first >= 0xE0 ? 0x0F : 0x1F);
    while ((text[1] & 0xC0) == 0x80)
        code = code << 6 | (*++text & 0x3F);
    fprintf(out, "\\[u%04X]", code);
    return text;
}

/* Text that roff prints as it stands. */
static void print_plain(FILE *out, const char *text) {
    static const char special[] = "\\-'`^~\"";
    static const char *const escapes[] = {"\\e",   "\\-",   "\\(aq", "\\(ga",
                                          "\\(ha", "\\(ti", "\\(dq"};
    for (const char *next = text; *next; next++) {
        const char *found = strchr(special, *next);
        if (*next == '.' && (next == text || next[-1] == '\n'))
            fputs("\\&.", out);
        else if (found)
            fputs(escapes[found - special], out);
        else if (*next & 0x80)
            next = print_unicode(out, next);
        else
            fputc(*next, out);
    }
}

static void print_line(FILE *out, const char *text) {
    print_plain(out, text);
    if (!*text || text[strlen(text) - 1] != '\n')
        fputc('\n', out);
}

static void print_flag_name(FILE *out, const Flag *flag) {
    fputs("\\fB\\%", out);
    print_plain(out, flag_dashes(flag));
    print_plain(out, flag->name);
    fputs("\\fR", out);
}

static void print_flag(FILE *out, const Flag *flag) {
    fputs(".TP\n", out);
    print_flag_name(out, flag);
    fputs(flag->argument ? " \\fI" : "", out);
    print_plain(out, flag->argument ? flag->argument : "");
    fputs("\\fR\n", out);
    print_line(out, flag->help);
}

static void print_shared_names(FILE *out, const Command *command) {
    const char *separator = ".PP\nShared options:\n";
    for (const Option *option = cli_options; option->flag.name; option++) {
        if (!(option->group & command->takes))
            continue;
        fputs(separator, out);
        print_flag_name(out, &option->flag);
        separator = ",\n";
    }
    fputs(command->takes ? ".\n" : "", out);
}

static void print_command(FILE *out, const Command *command) {
    fprintf(out, ".SS kad %s ", command->name);
    print_line(out, command->operands ? command->operands : "");
    print_line(out, command->summary);
    if (command->details) {
        fputs(".PP\n.nf\n", out);
        print_line(out, command->details);
        fputs(".fi\n", out);
    }
    for (const Flag *flag = command->flags; flag && flag->name; flag++)
        print_flag(out, flag);
    if (command->formats) {
        fputs(".PP\nFormats: ", out);
        print_line(out, command->formats);
    }
    print_shared_names(out, command);
}

void manual_print_page(FILE *out) {
    fputs(HEAD, out);
    fputs(".SH COMMANDS\n.ad l\n", out);
    for (const Command *const *command = cli_commands; *command; command++)
        print_command(out, *command);
    fputs(".SH SHARED OPTIONS\n", out);
    for (const Option *option = cli_options; option->flag.name; option++)
        print_flag(out, &option->flag);
    print_flag(out, &(Flag){"help", NULL, "describe the command, or list the commands"});
    print_flag(out, &(Flag){"version", NULL, "in place of a command: print the version"});
    fputs(TAIL, out);
}
