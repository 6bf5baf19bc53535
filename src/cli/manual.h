/* The manual page and the shells' completions, written from the tables of cli/options.h. */
#ifndef KAD_CLI_MANUAL_H
#define KAD_CLI_MANUAL_H

#include "cli/options.h"

void manual_print_page(FILE *out);

void completion_print_bash(FILE *out);
void completion_print_zsh(FILE *out);
void completion_print_fish(FILE *out);

static inline const char *flag_dashes(const Flag *flag) {
    return flag->name[1] ? "--" : "-";
}

#endif
