#include "cli/transformer.h"

const Command command_wlp = TRANSFORMER_COMMAND(
    "wlp", "Print the weakest liberal precondition of a triple's program", cli_backward_flags);
