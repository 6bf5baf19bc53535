#include "cli/transformer.h"

const Command command_wp = TRANSFORMER_COMMAND(
    "wp", "Print the weakest precondition, from which every run also ends", cli_backward_flags);
